package faultydisk

import (
	"hash/maphash"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Image is the files below a directory at one moment, by relative path. A
// directory has no content.
type Image map[string]*content

// Take returns the image of a directory as it is.
func Take(t testing.TB, root string) Image {
	t.Helper()
	disk := newDisk(t, root)
	defer disk.close()
	return disk.image(disk.look(), func(n *node) *content { return n.now })
}

// Sum is equal for two images with the same files.
func (i Image) Sum() (sum uint64) {
	type file struct {
		path string
		sum  uint64
	}
	for path, c := range i {
		f := file{path: path}
		if c != nil {
			f.sum = c.sum
		}
		sum += maphash.Comparable(seed, f)
	}
	return sum
}

// Paths returns those of the files, in order.
func (i Image) Paths() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(i)), func(path string) bool { return i[path] == nil })
}

// Lay makes a directory hold the image, and nothing else.
func (i Image) Lay(t testing.TB, root string) {
	t.Helper()
	check(t, os.RemoveAll(root))
	i.LayOver(t, root, nil)
}

// LayOver is Lay for a directory that holds exactly an earlier image. It leaves
// the files that the two share, and so is much quicker.
func (i Image) LayOver(t testing.TB, root string, earlier Image) {
	t.Helper()
	check(t, os.MkdirAll(root, 0o700))
	for path := range earlier {
		if !i.shares(earlier, path) {
			check(t, os.RemoveAll(filepath.Join(root, path)))
		}
	}
	for _, path := range slices.Sorted(maps.Keys(i)) {
		if i.shares(earlier, path) {
			continue
		}
		if c := i[path]; c == nil {
			check(t, os.Mkdir(filepath.Join(root, path), 0o700))
		} else {
			check(t, c.writeTo(filepath.Join(root, path)))
		}
	}
}

// shares reports whether both images have the same file, or both a directory, at a path.
func (i Image) shares(other Image, path string) bool {
	ours, weHave := i[path]
	theirs, theyHave := other[path]
	if ours == nil || theirs == nil {
		return weHave && theyHave && ours == theirs
	}
	return ours.sum == theirs.sum
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
