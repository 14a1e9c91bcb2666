package plog

import (
	"errors"
	"os"
	"testing"
)

func TestWriterNoticesWhatHappensToItsFile(t *testing.T) {
	for name, harm := range map[string]func(path string, contents []byte) error{
		"removed": func(path string, _ []byte) error { return os.Remove(path) },
		"cut":     func(path string, contents []byte) error { return os.Truncate(path, int64(len(contents)-1)) },
		"grown":   func(path string, contents []byte) error { return os.WriteFile(path, append(contents, 0), 0o600) },
		"replaced by a copy": func(path string, contents []byte) error {
			return errors.Join(os.WriteFile(path+".copy", contents, 0o600), os.Rename(path+".copy", path))
		},
	} {
		s := newScribe(t, false)
		s.commit("one")
		must(0, s.w.Check())
		must(0, harm(s.w.path, must(os.ReadFile(s.w.path))))
		if s.w.Check() == nil {
			t.Errorf("the writer goes on with a file that was %s", name)
		}
	}
}
