// Package migrations holds the numbered SQL files that build the database.
//
// A released file is never edited: a change to the schema is a new file, which
// ends by setting user_version to its number.
package migrations

import "embed"

// Files holds the migrations, in the format of github.com/pressly/goose.
//
//go:embed *.sql
var Files embed.FS
