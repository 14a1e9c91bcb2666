package export

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Directory is an export under construction. Its files are written aside, and
// moved into place by Commit with the manifest last. So a manifest is never
// without its files, even after a power loss.
type Directory struct {
	Manifest Manifest
	Warnings []string

	path    string
	made    bool // path did not exist
	replace bool
	staging string
	taken   names
}

// NewDirectory starts an export at path. With replace, it takes the place of an
// earlier export there; other files are never touched.
func NewDirectory(path, format string, replace bool) (d *Directory, err error) {
	d = &Directory{Manifest: Manifest{Format: format}, path: path, replace: replace, taken: names{ManifestName: true}}
	if err := wholefile.CheckDirectory(path); err != nil {
		return nil, err
	}
	if _, err := d.earlierFiles(); err != nil {
		return nil, err
	}
	_, err = os.Stat(path)
	d.made = errors.Is(err, fs.ErrNotExist)
	if err := wholefile.MakeDirectory(path); err != nil {
		return nil, err
	}
	d.staging, err = os.MkdirTemp(path, ".partial-")
	return d, err
}

// earlierFiles returns the files of the export that is to be replaced.
func (d *Directory) earlierFiles() ([]string, error) {
	text, err := os.ReadFile(filepath.Join(d.path, ManifestName))
	var earlier Manifest
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case json.Unmarshal(text, &earlier) != nil || earlier.Format == "":
		return nil, fmt.Errorf("%s has a %s that is not an export's; choose another directory", d.path, ManifestName)
	case !d.replace:
		return nil, fmt.Errorf("%s has an export already; choose another directory, or use --replace", d.path)
	}
	files := slices.DeleteFunc(earlier.files(), func(name string) bool { return !filepath.IsLocal(name) })
	slices.Reverse(files) // the manifest goes first
	return files, nil
}

// files lists an export's files, with the manifest last.
func (m *Manifest) files() (files []string) {
	for _, t := range m.Tables {
		if t != nil {
			files = append(files, t.Files...)
		}
	}
	slices.Sort(files)
	return append(slices.Compact(files), ManifestName)
}

// stem returns a file name for a table that is safe on every system, and that
// Spark and Hive do not take for a hidden file.
func (d *Directory) stem(t *Table) string {
	const maxRunes = 60
	safe := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, t.Name))
	if len(safe) == 0 || safe[0] == '_' {
		safe = slices.Insert(safe, 0, 't')
	}
	return d.taken.claim(string(safe[:min(len(safe), maxRunes)]))
}

func (d *Directory) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// write makes one file. Errors of out may be ignored until write returns.
func (d *Directory) write(name string, fill func(out *bufio.Writer) error) (err error) {
	path := filepath.Join(d.staging, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	out := bufio.NewWriterSize(file, stream.BufferSize)
	if err := fill(out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return wholefile.Sync(file)
}

// Commit writes the manifest and puts the export in place.
func (d *Directory) Commit() error {
	err := d.write(ManifestName, func(out *bufio.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(d.Manifest)
	})
	if err != nil {
		return err
	}
	if err := d.checkPlaces(); err != nil {
		return err
	}
	if err := d.makeRoom(); err != nil {
		return err
	}
	files := d.Manifest.files()
	if err := d.move(files[:len(files)-1]...); err != nil {
		return err
	}
	if err := d.move(ManifestName); err != nil {
		return err
	}
	d.made = false
	return nil
}

// checkPlaces keeps the files out of the way of a store, and warns once if they are in one.
func (d *Directory) checkPlaces() error {
	warned := false
	for _, name := range d.Manifest.files() {
		warning, err := wholefile.CheckFile(filepath.Join(d.path, name))
		if err != nil {
			return err
		}
		if warning != "" && !warned {
			d.warn("%s", warning)
			warned = true
		}
	}
	return nil
}

// move puts files in place, durably.
func (d *Directory) move(names ...string) error {
	var targets []string
	for _, name := range names {
		target := filepath.Join(d.path, name)
		targets = append(targets, target)
		if err := wholefile.MakeDirectory(filepath.Dir(target)); err != nil {
			return err
		}
		if err := os.Rename(filepath.Join(d.staging, name), target); err != nil {
			return err
		}
	}
	return wholefile.SyncNames(targets...)
}

func (d *Directory) makeRoom() error {
	earlier, err := d.earlierFiles()
	if err != nil {
		return err
	}
	for _, name := range d.Manifest.files() {
		target := filepath.Join(d.path, name)
		if _, err := os.Lstat(target); err == nil && !slices.Contains(earlier, name) {
			return fmt.Errorf("%s exists and is no part of an earlier export; choose another directory", target)
		}
	}
	for _, name := range earlier {
		if _, err := wholefile.CheckFile(filepath.Join(d.path, name)); err != nil {
			return err
		}
	}
	root, err := os.OpenRoot(d.path)
	if err != nil {
		return err
	}
	for _, name := range earlier {
		if failure := root.Remove(name); !errors.Is(failure, fs.ErrNotExist) {
			err = errors.Join(err, failure)
		}
		if name == ManifestName {
			err = errors.Join(err, wholefile.SyncNames(filepath.Join(d.path, name)))
		}
		_ = root.Remove(filepath.Dir(name)) // only if it is empty now
	}
	return errors.Join(err, root.Close())
}

// Close removes what has not been committed.
func (d *Directory) Close() error {
	err := os.RemoveAll(d.staging)
	if d.made {
		_ = os.Remove(d.path) // only if it is empty
	}
	return err
}
