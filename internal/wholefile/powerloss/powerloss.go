// Package powerloss tells a test what a power loss would leave of the files
// that were written through package wholefile: only what was synced.
package powerloss

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/invertadb/inverta/internal/wholefile"
)

// Disk is what has been synced below a directory.
type Disk struct {
	Root string
	// BeforeSync, unless nil, is called before each sync, when the most is at risk.
	BeforeSync func()

	contents []os.FileInfo          // files, as they were when synced
	names    map[string]os.FileInfo // by path, as their directory was when synced
}

// Watch returns an empty directory whose syncs are noted until the test ends.
// The test must not be parallel.
func Watch(t *testing.T) *Disk {
	if runtime.GOOS == "windows" {
		t.Skip("Windows syncs no directories")
	}
	d := &Disk{Root: wholefile.Resolve(t.TempDir()), names: make(map[string]os.FileInfo)}
	sync := wholefile.Sync
	t.Cleanup(func() { wholefile.Sync = sync })
	wholefile.Sync = func(file *os.File) error {
		if d.BeforeSync != nil {
			d.BeforeSync()
		}
		return d.note(file)
	}
	return d
}

func (d *Disk) note(file *os.File) error {
	info, err := file.Stat()
	if err != nil || !info.IsDir() {
		d.contents = append(d.contents, info)
		return err
	}
	dir := wholefile.Resolve(file.Name())
	for path := range d.names {
		if filepath.Dir(path) == dir {
			delete(d.names, path)
		}
	}
	entries, err := file.Readdir(0)
	for _, entry := range entries {
		d.names[filepath.Join(dir, entry.Name())] = entry
	}
	return err
}

// HasContents reports whether what is now in a file would be kept.
func (d *Disk) HasContents(path string) bool {
	now, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(d.contents, func(synced os.FileInfo) bool {
		return os.SameFile(synced, now) && synced.Size() == now.Size() && synced.ModTime().Equal(now.ModTime())
	})
}

// HasName reports whether anything would be left under a path's last name.
func (d *Disk) HasName(path string) bool { return d.names[path] != nil }

// Keeps reports whether a file would be found whole under its path.
func (d *Disk) Keeps(path string) bool {
	for name := path; name != d.Root; name = filepath.Dir(name) {
		if now, err := os.Stat(name); err != nil || !os.SameFile(now, d.names[name]) {
			return false
		}
	}
	return d.HasContents(path)
}
