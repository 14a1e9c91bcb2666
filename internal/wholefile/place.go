package wholefile

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A store's directory is known by this file, and how its text begins.
const (
	storeMark     = "INVERTA"
	storeMarkText = "Inverta store"
)

// storeNames matches the names that a store of any format uses or may use.
var storeNames = []string{
	"MANIFEST*", "KEYREGISTRY*", "REWRITE-KEYREGISTRY", "DISCARD", "LOCK", "JOURNAL*", "CLOSED", "SERVER", "CONTENTS*", "INVERTA*",
	"*.sst", "*.vlog", "*.mem",
}

// CheckFile refuses a path at which a new file could damage a store: any store
// that the path leads into, by whatever links. For a harmless name in a store's
// directory it returns a warning.
func CheckFile(path string) (warning string, err error) {
	// If the path is a link, the link may be a store's file, and so may its target.
	for _, place := range []string{filepath.Join(Resolve(directoryOf(path)), filepath.Base(path)), Resolve(path)} {
		store := storeAround(filepath.Dir(place))
		if store == "" {
			continue
		}
		_, missing := os.Lstat(place)
		if missing == nil || store != filepath.Dir(place) || isStoreName(filepath.Base(place)) {
			return "", refusal(path, store)
		}
		warning = fmt.Sprintf("%s is inside the store in %s, and will share its fate; keep it elsewhere", path, store)
	}
	return warning, nil
}

// CheckDirectory refuses a directory that is, or would be, below that of a store.
func CheckDirectory(path string) error {
	place := Resolve(path)
	if store := storeAround(place); store != "" && store != place {
		return refusal(path, store)
	}
	return nil
}

// CheckApart refuses a path that is a file of the store in a directory, also
// under another name, which [CheckFile] cannot know.
func CheckApart(path, store string) error {
	output, err := os.Stat(path)
	if err != nil || !IsStore(store) {
		return nil
	}
	entries, _ := os.ReadDir(store) // opening the store will say what is wrong with it
	for _, entry := range entries {
		if own, err := os.Stat(filepath.Join(store, entry.Name())); err == nil && os.SameFile(own, output) {
			return refusal(path, store)
		}
	}
	return nil
}

func refusal(path, store string) error {
	return fmt.Errorf("cannot write %s: that could damage the store in %s; choose a place outside it", path, store)
}

func isStoreName(name string) bool {
	foldsCase := runtime.GOOS == "windows" || runtime.GOOS == "darwin"
	return slices.ContainsFunc(storeNames, func(pattern string) bool {
		exact, _ := filepath.Match(pattern, name) // the patterns are valid
		folded, _ := filepath.Match(strings.ToLower(pattern), strings.ToLower(name))
		return exact || foldsCase && folded
	})
}

// storeAround returns the nearest store at or above a resolved directory, or "".
func storeAround(dir string) string {
	for !IsStore(dir) {
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
	return dir
}

// IsStore reports whether a directory is that of a store. It reads the mark,
// since where case does not count the program has its name too.
func IsStore(dir string) bool {
	mark := filepath.Join(dir, storeMark)
	if info, err := os.Stat(mark); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(mark)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	start := make([]byte, len(storeMarkText))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == storeMarkText
}

// Resolve returns the absolute path, without links, of a place that need not exist.
func Resolve(path string) string {
	if !filepath.IsAbs(path) {
		path = absolute(path)
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	dir, name := filepath.Split(strings.TrimRightFunc(path, func(c rune) bool { return c == '/' || c == filepath.Separator }))
	if name == "" || dir == "" {
		return path
	}
	return filepath.Join(Resolve(dir), name)
}

// absolute is filepath.Abs, except that it leaves "link/.." for the link to decide.
func absolute(path string) string {
	here, err := os.Getwd()
	if err == nil && runtime.GOOS != "windows" {
		return here + "/" + path
	}
	cleaned, _ := filepath.Abs(path) // without a working directory the path stays relative
	return cmp.Or(cleaned, path)
}

// directoryOf is filepath.Dir, likewise.
func directoryOf(path string) string {
	dir, _ := filepath.Split(path)
	return cmp.Or(dir, ".")
}
