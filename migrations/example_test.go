package migrations_test

import (
	"fmt"
	"io/fs"

	"lra1bench/migrations"
)

func Example() {
	names, _ := fs.Glob(migrations.Files, "*.sql")
	fmt.Println(names[0])
	// Output: 00001_runs_spots_packets.sql
}
