package faultydisk

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Disk knows which changes below a directory are durable. It promises no more
// than POSIX does: a file's content is durable once the file is synced, and a
// name once its directory is. The rest may be lost, in any part.
type Disk struct {
	t       testing.TB
	root    string
	nodes   []*node
	durable names
}

// node is a file or a directory, whatever its name.
type node struct {
	file        *os.File // kept open, so that its identity is not used again
	info        fs.FileInfo
	now, synced *content
}

// names maps relative paths.
type names map[string]*node

// NewDisk takes all that a directory has now for durable.
func NewDisk(t testing.TB, root string) *Disk {
	d := newDisk(t, root)
	t.Cleanup(d.close)
	d.durable = d.look()
	for _, n := range d.nodes {
		n.synced = n.now
	}
	return d
}

func newDisk(t testing.TB, root string) *Disk {
	root, err := filepath.EvalSymlinks(root)
	check(t, err)
	return &Disk{t: t, root: root}
}

func (d *Disk) close() {
	for _, n := range d.nodes {
		_ = n.file.Close() // it was only read
	}
}

// look returns the present names, and reads their files.
func (d *Disk) look() names {
	present := d.list()
	for _, n := range present {
		d.read(n)
	}
	return present
}

func (d *Disk) list() names {
	for {
		present := make(names)
		err := fs.WalkDir(os.DirFS(d.root), ".", func(path string, _ fs.DirEntry, err error) error {
			if err == nil && path != "." {
				present[filepath.FromSlash(path)], err = d.find(path)
			}
			return err
		})
		if !errors.Is(err, fs.ErrNotExist) { // or else another thread has just moved a file
			check(d.t, err)
			return present
		}
	}
}

// find returns the node that a name has now.
func (d *Disk) find(path string) (*node, error) {
	path = filepath.Join(d.root, path)
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if known := slices.IndexFunc(d.nodes, func(n *node) bool { return os.SameFile(n.info, info) }); known >= 0 {
		return d.nodes[known], nil
	}
	n := &node{synced: newContent(0, nil)}
	if n.file, err = os.Open(path); err != nil {
		return nil, err
	}
	n.info, err = n.file.Stat()
	n.now = n.synced
	d.nodes = append(d.nodes, n)
	return n, err
}

func (d *Disk) read(n *node) {
	if n.info.IsDir() {
		return
	}
	var err error
	n.now, err = readContent(n.file)
	check(d.t, err)
}

// Note takes note of a call that is let through.
func (d *Disk) Note(c Call) {
	if c.Kind != Sync {
		return
	}
	path, err := filepath.Rel(d.root, c.Path)
	check(d.t, err)
	if n, err := d.find(path); err == nil && !n.info.IsDir() {
		d.read(n)
		n.synced = n.now
		return
	}
	present := d.list()
	maps.DeleteFunc(d.durable, func(name string, _ *node) bool { return filepath.Dir(name) == path })
	for name, n := range present {
		if filepath.Dir(name) == path {
			d.durable[name] = n
		}
	}
}

// AfterPowerLoss returns what may be left if the power fails now. Of the changes
// to names that are not durable, it keeps none, all, each alone, and all but
// each. Of the changes to contents it keeps none, all, and some sectors.
func (d *Disk) AfterPowerLoss() (images []Image) {
	present := d.look()
	choices := []names{d.durable, present}
	either := maps.Clone(d.durable)
	maps.Copy(either, present)
	for path := range either {
		if d.durable[path] != present[path] {
			choices = append(choices, d.durable.with(path, present), present.with(path, d.durable))
		}
	}
	for _, choice := range choices {
		images = append(images,
			d.image(choice, func(n *node) *content { return n.synced }),
			d.image(choice, func(n *node) *content { return n.now }),
			d.image(choice, func(n *node) *content { return n.synced.torn(n.now) }))
	}
	return images
}

// with returns the names, with one as it is among others. A rename is atomic, so
// the other name of a file that was moved goes with it.
func (all names) with(path string, others names) names {
	mixed := maps.Clone(all)
	take := func(name string) {
		delete(mixed, name)
		if n := others[name]; n != nil {
			mixed[name] = n
		}
	}
	take(path)
	for name, n := range all {
		if n == others[path] {
			take(name)
		}
	}
	for name, n := range others {
		if n == all[path] {
			take(name)
		}
	}
	return mixed
}

// image leaves out what lies in a directory that has no name.
func (d *Disk) image(choice names, contentOf func(*node) *content) Image {
	image := make(Image)
	for _, path := range slices.Sorted(maps.Keys(choice)) {
		if _, hasParent := image[filepath.Dir(path)]; !hasParent && filepath.Dir(path) != "." {
			continue
		}
		image[path] = nil
		if n := choice[path]; !n.info.IsDir() {
			image[path] = contentOf(n)
		}
	}
	return image
}
