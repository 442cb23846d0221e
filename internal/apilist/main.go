// Command apilist prints the exported API of the module in the working directory, for .ci/api.
// Each line is a package, a tab, a name and what that name is.
//
// Unlike apidiff, it sees through an alias: a type that has moved to a package
// under predict is the same type, with all its fields and methods.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strings"
)

func main() {
	exports, public := listPackages()
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		pkg, err := imports.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				for _, line := range describe(object) {
					fmt.Printf("%s\t%s.%s%s\n", path, home(pkg), name, line)
				}
			}
		}
	}
}

// listPackages returns where each package's export data is, and the module's packages that others can import.
func listPackages() (exports map[string]string, public []string) {
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}}\t{{.Export}}\t{{.Name}}\t{{.DepOnly}}", "./...")
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		log.Fatal(err)
	}

	exports = map[string]string{}
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		path, export, name, foreign := fields[0], fields[1], fields[2], fields[3] == "true"
		exports[path] = export
		if !foreign && name != "main" && !strings.Contains(path, "/internal/") {
			public = append(public, path)
		}
	}
	return exports, public
}

// home names a package. Those whose names package predict has as aliases count as predict.
func home(pkg *types.Package) string {
	path := strings.TrimPrefix(pkg.Path(), "lra1bench/")
	if strings.HasPrefix(path, "predict/") && path != "predict/coverage" {
		return "predict"
	}
	return path
}

func describe(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", text(object.Type()), object.Val().ExactString())}
	case *types.TypeName:
		return describeType(types.Unalias(object.Type()))
	}
	return []string{" " + text(object.Type())}
}

func describeType(t types.Type) (lines []string) {
	if fields, isStruct := t.Underlying().(*types.Struct); isStruct {
		lines = append(lines, " struct")
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, fmt.Sprintf(".%s %s, embedded: %t", field.Name(), text(field.Type()), field.Embedded()))
			}
		}
	} else {
		lines = append(lines, " "+text(t.Underlying()))
	}
	if types.Comparable(t) {
		lines = append(lines, " comparable")
	}

	for prefix, receiver := range map[string]types.Type{"": t, "on a pointer:": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				lines = append(lines, fmt.Sprintf(".%s %s %s", method.Obj().Name(), prefix, text(method.Type())))
			}
		}
	}
	return lines
}

// onlyResult matches one that stands in brackets because it had a name.
var onlyResult = regexp.MustCompile(`\) \(([^,()]+)\)$`)

// parameterName matches one in a signature, where it is no part of the API.
var parameterName = regexp.MustCompile(`(\(|, )[a-z_]\w* `)

func text(t types.Type) string {
	unnamed := parameterName.ReplaceAllString(types.TypeString(t, home), "$1")
	return onlyResult.ReplaceAllString(unnamed, ") $1")
}
