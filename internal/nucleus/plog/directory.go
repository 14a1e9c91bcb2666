package plog

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/wholefile"
)

// kind is what a file is for. Of two files that start at the same position, the
// one of the lower kind counts.
type kind int

const (
	closedFile kind = iota
	openFile
	endFile
	bulkFile
)

var suffixes = [...]string{closedFile: ".plog", openFile: ".open", endFile: ".end", bulkFile: ".bulk"}

const pendingSuffix = ".pending"

// name is that of a file in the log.
type name struct {
	kind        kind
	first, last uint64 // only a closed file has a last position
}

func (n name) String() string {
	if n.kind == closedFile {
		return fmt.Sprintf("%016d-%016d%s", n.first, n.last, suffixes[n.kind])
	}
	return fmt.Sprintf("%016d%s", n.first, suffixes[n.kind])
}

func parseName(text string) (name, bool) {
	suffix := filepath.Ext(text)
	n := name{kind: kind(slices.Index(suffixes[:], suffix))}
	if n.kind < 0 {
		return n, false
	}
	first, last, _ := strings.Cut(strings.TrimSuffix(text, suffix), "-")
	n.first, _ = strconv.ParseUint(first, 10, 64) // the comparison covers these
	n.last, _ = strconv.ParseUint(last, 10, 64)
	return n, n.String() == text && n.first > StartPosition && (n.kind != closedFile || n.last >= n.first)
}

func openAfter(m Mark) name { return name{kind: openFile, first: m.Position + 1} }

func (l Log) path(n name) string { return filepath.Join(l.Dir, n.String()) }

func (l Log) pendingPath(id string) string { return filepath.Join(l.Dir, id+pendingSuffix) }

// names returns those of all files of the log, in order.
func (l Log) names() ([]name, error) {
	entries, err := os.ReadDir(l.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the directory %s of the protection log is missing", l.Dir)
	}
	var names []name
	for _, entry := range entries {
		if n, ours := parseName(entry.Name()); ours {
			names = append(names, n)
		}
	}
	slices.SortFunc(names, func(a, b name) int { return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.kind, b.kind)) })
	return names, err
}

// chain returns the names of the files that lead through the log, in order. It
// leaves out an open file that has since been closed, as an archive may have both.
func (l Log) chain() ([]name, error) {
	names, err := l.names()
	names = slices.DeleteFunc(names, func(n name) bool { return n.kind == bulkFile })
	return slices.CompactFunc(names, func(a, b name) bool { return a.first == b.first }), err
}

// lastFrom returns the index of the last file that starts no later than a position, or -1.
func lastFrom(chain []name, position uint64) int {
	i, found := slices.BinarySearchFunc(chain, position, func(n name, p uint64) int { return cmp.Compare(n.first, p) })
	if found {
		return i
	}
	return i - 1
}

// MakeDirectory makes sure that a directory exists and can be written. It
// reports whether that has any file of a log.
func MakeDirectory(dir string) (used bool, err error) {
	if _, err := os.Stat(dir); err != nil {
		if err := wholefile.MakeDirectory(dir); err != nil {
			return false, err
		}
		_ = os.Chmod(dir, 0o700) // some file systems have no permissions
	}
	l := Log{Dir: dir}
	probe := l.pendingPath(rand.Text())
	if err := os.WriteFile(probe, nil, 0o600); err != nil {
		return false, err
	}
	if err := os.Remove(probe); err != nil {
		return false, err
	}
	names, err := l.names()
	return len(names) > 0, err
}

// Sweep removes what earlier writers left pending. The log must be complete, and
// the caller must not have begun a [Body].
func (l Log) Sweep() {
	entries, _ := os.ReadDir(l.Dir) // what stays does no harm
	for _, entry := range entries {
		if id, pending := strings.CutSuffix(entry.Name(), pendingSuffix); pending && isRandomID(id) {
			_ = os.Remove(l.pendingPath(id))
		}
	}
}

// isRandomID reports whether rand.Text could have made a text.
func isRandomID(text string) bool {
	return len(text) >= 26 && strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}

// Before returns the paths of the files that are not needed to go on from a
// commit, oldest first. It fails unless the log does go on from there.
func (l Log) Before(m Mark) ([]string, error) {
	r := NewReader(l, m)
	defer r.Close()
	if err := r.CatchUp(); err != nil {
		return nil, err
	}
	names, err := l.names()
	var paths []string
	for _, n := range names {
		if n.first < r.startedIn {
			paths = append(paths, l.path(n))
		}
	}
	return paths, err
}

// Usage is what a log's directory holds.
type Usage struct {
	Files int
	Bytes int64
	After uint64 // the position from which its files go on without a gap
}

// Usage measures the log.
func (l Log) Usage() (Usage, error) {
	names, err := l.names()
	var u Usage
	var reached uint64
	for _, n := range names {
		if info, missing := os.Stat(l.path(n)); missing == nil {
			u.Files++
			u.Bytes += info.Size()
		}
		if n.kind == bulkFile {
			continue
		}
		if n.first > reached+1 {
			u.After = n.first - 1
		}
		reached = max(reached, n.first-1, n.last)
	}
	return u, err
}

// Latest returns the header of the log's last file, for which it needs no key.
func (l Log) Latest() (Header, error) {
	chain, err := l.chain()
	if err != nil {
		return Header{}, err
	}
	if len(chain) == 0 {
		return Header{}, l.noFiles()
	}
	f, err := readHeader(l.path(chain[len(chain)-1]))
	if err != nil {
		return Header{}, err
	}
	f.close()
	return f.header, nil
}

func (l Log) noFiles() error { return fmt.Errorf("%s holds no protection log", l.Dir) }
