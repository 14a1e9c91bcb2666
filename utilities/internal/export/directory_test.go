package export

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/invertadb/inverta/internal/wholefile/powerloss"
)

func TestExportSurvivesPowerLoss(t *testing.T) {
	disk := powerloss.Watch(t)
	dir, files := filepath.Join(disk.Root, "new", "copy"), []string{"a.csv", filepath.Join("b", "part")}
	manifest := filepath.Join(dir, ManifestName)
	isWhole := func() bool {
		return disk.Keeps(filepath.Join(dir, files[0])) && disk.Keeps(filepath.Join(dir, files[1]))
	}
	for range 2 { // the second replaces the first
		d, err := NewDirectory(dir, "csv", true)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range files {
			err = errors.Join(err, d.write(name, func(out *bufio.Writer) error { return out.WriteByte('x') }))
		}
		d.Manifest.Tables = append(d.Manifest.Tables, &TableSummary{Files: files})
		disk.BeforeSync = func() {
			_, err := os.Stat(manifest)
			if mayShow := err == nil || disk.HasName(manifest); mayShow && !isWhole() {
				t.Error("a power loss could leave a manifest without its files")
			}
		}
		if err := errors.Join(err, d.Commit(), d.Close()); err != nil {
			t.Fatal(err)
		}
		disk.BeforeSync = nil
		if !isWhole() || !disk.Keeps(manifest) {
			t.Error("a power loss would take a finished export")
		}
	}
}
