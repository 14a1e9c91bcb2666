package site

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/deflist"
	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

// kind says what an item is. That of a definition is also the flag that takes it.
type kind string

const (
	unloadKind   = kind("unload")
	fdtKind      = kind(deflist.FDT)
	ddmKind      = kind(deflist.DDM)
	fduKind      = kind(deflist.FDU)
	copybookKind = kind(deflist.Copybook)
	otherKind    = kind("other")
)

// item is a file of the site, or one of the definitions in a file.
type item struct {
	path     string // with slashes, from the site's folder
	location string // as it is opened
	kind     kind
	id       identity
	fault    string // why it is of no use, if so

	// What a definition declares, and whether its file has no other.
	name           string
	database, file int
	alone          bool
}

func (it *item) String() string {
	switch {
	case it.alone:
		return it.path
	case it.name == "":
		return fmt.Sprintf("%s (file %d)", it.path, it.file)
	case it.file == 0:
		return fmt.Sprintf("%s (%s)", it.path, it.name)
	}
	return fmt.Sprintf("%s (%s, file %d)", it.path, it.name, it.file)
}

// agreesWith reports whether two definitions of one kind can both be right for a
// file: DDMs as views of it, and others by saying the same.
func (it *item) agreesWith(other *item) bool {
	if it.kind == ddmKind {
		sameDatabase := it.id.database == other.id.database || it.id.database == 0 || other.id.database == 0
		return it.file == other.file && sameDatabase && (it.file != 0 || it.name == other.name)
	}
	a, errA := it.meaning()
	b, errB := other.meaning()
	return errA == nil && errB == nil && a == b
}

// meaning returns the table of an FDT, or the text of another definition.
func (it *item) meaning() (string, error) {
	text, err := os.ReadFile(it.location)
	if err != nil || it.kind != fdtKind {
		return string(text), err
	}
	sources := utilities.DefinitionSources{FDT: utilities.Input{Reader: bytes.NewReader(text)}, Number: it.file, Database: it.database}
	d, err := utilities.ReadDefinition(sources)
	if err != nil {
		return "", err
	}
	return d.Table().String(), nil
}

// survey lists the items below a folder, by path. It passes over hidden files,
// stores, and those that an import has written.
func survey(ctx context.Context, folder string, options DraftOptions) (items []*item, err error) {
	root := folder + string(filepath.Separator) // so that a link to a folder is followed
	err = filepath.WalkDir(root, func(location string, entry fs.DirEntry, err error) error {
		if location == root || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
		relative, _ := filepath.Rel(root, location) // it is below the root
		it := &item{path: filepath.ToSlash(relative), location: location, kind: otherKind, alone: true}
		info, statErr := os.Stat(location)
		switch err = cmp.Or(err, statErr); {
		case strings.HasPrefix(entry.Name(), ".") || isAmong(info, options.Ignored) || entry.IsDir() && wholefile.IsStore(location):
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		case err != nil:
			it.fault = err.Error()
		case entry.IsDir():
			return nil
		case !info.Mode().IsRegular():
			it.fault = "it is not a plain file, and a link to a folder is not followed"
		default:
			items = append(items, classify(it, info.Size(), valueOf(options.Settings, "encoding"))...)
			return nil
		}
		items = append(items, it)
		return nil
	})
	return items, err
}

func isAmong(info fs.FileInfo, paths []string) bool {
	return slices.ContainsFunc(paths, func(path string) bool {
		other, err := os.Stat(path)
		return err == nil && os.SameFile(info, other)
	})
}

// What extensions say, where the content does not.
var (
	definitionExtensions = map[string]kind{
		".fdt": fdtKind, ".cards": fdtKind, ".nsd": ddmKind, ".ddm": ddmKind, ".systrans": ddmKind, ".fdu": fduKind,
		".cpy": copybookKind, ".copy": copybookKind,
	}
	archiveExtensions  = strings.Fields(".7z .bz2 .rar .tar .tgz .xz .zip .zst")
	documentExtensions = strings.Fields(`.bat .cbl .cob .doc .docx .htm .html .jcl .jpg .log .md .md5 .nsa .nsc .nsl .nsm .nsn .nsp .nss
		.pdf .png .py .sh .sha256 .sql .xml`)
)

// The largest files that are read to see whether they are definitions.
const (
	maxDefinition = 32 << 20
	maxDisguised  = 1 << 20 // under the extension of a format of records
)

// classify returns the definitions in a file, or else the file as one item.
func classify(it *item, size int64, encoding string) []*item {
	it.id = identify(it.path)
	name, extension := strings.ToLower(path.Base(it.path)), strings.ToLower(path.Ext(it.path))
	named := format.Options{}.FormatOf(it.path)
	if strings.HasSuffix(name, rejectsSuffix) || named == format.YAML && isPlan(it.location) {
		return nil
	}
	fault := fmt.Errorf("it has more than %d bytes", maxDefinition)
	if size <= maxDefinition && named == "" || size <= maxDisguised && named != format.CSV {
		var definitions []*item
		definitions, fault = definitionsIn(it, encoding)
		if fault == nil {
			return definitions
		}
	}
	switch {
	case definitionExtensions[extension] != "":
		it.kind, it.fault = definitionExtensions[extension], fault.Error()
	case slices.Contains(archiveExtensions, extension) || strings.HasSuffix(name, ".tar.gz"):
		it.fault = "it is an archive; unpack it first"
	case extension == ".xlsx" || extension == ".xls" || extension == ".ods":
		it.fault = "it is a spreadsheet; save it as CSV first"
	case slices.Contains(documentExtensions, extension) || strings.HasPrefix(name, "readme") || name == "license":
		it.fault = "it is neither a definition nor records"
	default:
		it.kind = unloadKind
	}
	return []*item{it}
}

func definitionsIn(file *item, encoding string) (items []*item, err error) {
	in, err := os.Open(file.location)
	if err != nil {
		return nil, err
	}
	defer closeInput(in)
	list, err := deflist.Read(in, encoding)
	if err != nil || len(list) == 0 {
		return nil, cmp.Or(err, errors.New("it defines nothing"))
	}
	for _, d := range list {
		it := *file
		it.kind, it.name, it.database, it.file, it.alone = kind(d.Kind), d.Name, d.Database, d.File, len(list) == 1
		if !it.alone { // the name of a report is not that of each file in it
			it.id = identity{folders: file.id.folders, database: file.id.database}
		}
		it.id = it.id.declared(d.Name, d.Database, d.File)
		items = append(items, &it)
	}
	if len(items) > 1 && items[0].kind == copybookKind {
		// An unload with the name of the whole copybook is likely to have all of its records.
		whole := *file
		whole.kind = copybookKind
		items = append(items, &whole)
	}
	return items, nil
}

func isPlan(location string) bool {
	in, err := os.Open(location)
	if err != nil {
		return false
	}
	defer closeInput(in)
	head, _ := io.ReadAll(io.LimitReader(in, 4096)) // what cannot be read is no plan
	return bytes.Contains(append([]byte("\n"), head...), []byte("\nfiles:")) && bytes.Contains(head, []byte(" input:"))
}
