package plog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// scribe plays the store's part.
type scribe struct {
	Log
	w      *Writer
	tip    Mark
	outbox [][]byte
	texts  []string
}

var start = Mark{Position: StartPosition, Micros: 1000}

func newScribe(t testing.TB, encrypted bool) *scribe {
	s := &scribe{Log: Log{Dir: t.TempDir(), ID: "one", Key: make([]byte, 16), Encrypted: encrypted}, tip: start}
	must(s.Complete(s.tip, nil))
	s.w = must(s.NewWriter(s.tip))
	t.Cleanup(func() { s.w.Abandon() })
	return s
}

// prepare writes a commit of two positions, which the store then has.
func (s *scribe) prepare(text string) {
	body := s.NewBody()
	must(0, body.Add(Item{Kind: 'x', Data: []byte(text)}))
	c := must(body.Finish())
	c.First, c.Mark = s.tip.Position+1, Mark{s.tip.Position + 2, s.tip.Micros + int64(len(text))}
	must(0, s.w.Prepare([]*Commit{c}, c.Append(nil)))
	s.tip, s.outbox, s.texts = c.Mark, append(s.outbox, c.Append(nil)), append(s.texts, text)
}

func (s *scribe) commit(texts ...string) {
	for _, text := range texts {
		s.prepare(text)
		must(0, s.w.Confirm())
	}
}

func (s *scribe) roll() {
	must(0, s.w.Close())
	s.w = must(s.NewWriter(s.tip))
}

func drain(r *Reader) (texts []string, err error) {
	for {
		c, err := r.Next()
		if err == nil {
			err = r.EachItem(c, func(item Item) error {
				texts = append(texts, string(item.Data))
				return nil
			})
		}
		if errors.Is(err, io.EOF) {
			return texts, nil
		} else if err != nil {
			return texts, err
		}
	}
}

func readFrom(l Log, from Mark) ([]string, error) {
	r := NewReader(l, from)
	defer r.Close()
	return drain(r)
}

func (s *scribe) wantWhole(t *testing.T) {
	t.Helper()
	if got, err := readFrom(s.Log, start); err != nil || !slices.Equal(got, s.texts) {
		t.Fatalf("the log has %.20q, want %.20q: %v", got, s.texts, err)
	}
}

var large = strings.Repeat("bulk", inlineLimit/4)

func TestEveryFlipAndCutNamesItsFile(t *testing.T) {
	for _, encrypted := range []bool{false, true} {
		t.Run(fmt.Sprint("encrypted ", encrypted), func(t *testing.T) {
			t.Parallel()
			s := newScribe(t, encrypted)
			s.commit("alpha", large)
			s.roll()
			s.commit("gamma")
			for _, n := range must(s.names()) {
				harmEachByte(t, s, n)
			}
			s.wantWhole(t)
		})
	}
}

func harmEachByte(t *testing.T, s *scribe, n name) {
	path := s.path(n)
	sound := must(os.ReadFile(path))
	defer func() { must(0, os.WriteFile(path, sound, 0o600)) }()
	if s.Encrypted && (bytes.Contains(sound, []byte("alpha")) || bytes.Contains(sound, []byte("bulkbulk"))) {
		t.Errorf("%v has data in the clear", n)
	}
	for at := range sound {
		sampled := n.kind == bulkFile && at%9973 != 0 || s.Encrypted && at%5 != 0
		if sampled && at < len(sound)-8 {
			continue
		}
		flipped := bytes.Clone(sound)
		flipped[at] ^= 1 << (at % 8)
		for how, harmed := range map[string][]byte{"flipped": flipped, "cut": sound[:at]} {
			must(0, os.WriteFile(path, harmed, 0o600))
			got, err := readFrom(s.Log, start)
			if !slices.Equal(got, s.texts[:len(got)]) {
				t.Fatalf("%v %s at %d gives wrong commits", n, how, at)
			}
			// An open file may be cut by a crash, or by copying it.
			if mayEnd := how == "cut" && n.kind == openFile; err == nil && !mayEnd || err != nil && !strings.Contains(err.Error(), n.String()) {
				t.Fatalf("%v %s at %d: %v", n, how, at, err)
			}
		}
	}
}

func TestMissingAndForeignFiles(t *testing.T) {
	s, other, fork := newScribe(t, false), newScribe(t, false), newScribe(t, false)
	for i, text := range []string{"a", large, "c"} {
		s.commit(text)
		s.roll()
		fork.commit(strings.Repeat("f", 2+i))
		fork.roll()
	}
	for _, n := range must(s.names())[:4] {
		must(0, os.Rename(s.path(n), s.path(n)+".away"))
		if _, err := readFrom(s.Log, start); !errors.Is(err, ErrGap) {
			t.Errorf("without %v: %v", n, err)
		}
		must(0, os.Rename(s.path(n)+".away", s.path(n)))
	}
	other.ID = "two"
	if _, err := readFrom(other.Log, start); !errors.Is(err, ErrForeign) {
		t.Errorf("another store's log: %v", err)
	}
	if _, err := readFrom(fork.Log, s.tip); !errors.Is(err, ErrForeign) {
		t.Errorf("the log of a copy: %v", err)
	}
	third := name{kind: closedFile, first: 6, last: 7}
	must(0, os.Rename(fork.path(third), s.path(third)))
	if got, err := readFrom(s.Log, start); !errors.Is(err, ErrForeign) || len(got) != 2 {
		t.Errorf("a file of a copy's log: %d commits, %v", len(got), err)
	}
	s.Encrypted = true
	if _, err := readFrom(s.Log, start); !errors.Is(err, ErrDamaged) {
		t.Errorf("a file in the clear in an encrypted log: %v", err)
	}
}

func TestAReaderFollowsOnlyWhatIsConfirmed(t *testing.T) {
	s := newScribe(t, true)
	r := NewReader(s.Log, Mark{})
	defer r.Close()
	want := func(texts ...string) {
		t.Helper()
		if got, err := drain(r); err != nil || !slices.Equal(got, texts) {
			t.Fatalf("got %.20q, want %.20q: %v", got, texts, err)
		}
	}
	want()
	before := *s
	s.prepare("withdrawn")
	want()
	if end, found := r.Doubtful(); !found || end != s.tip {
		t.Errorf("the doubtful commit ends at %v", end)
	}
	must(0, s.w.Withdraw())
	*s = before
	s.commit("one")
	s.roll()
	s.commit("two")
	want("one", "two")

	s.prepare(large) // and then the writer is killed
	want()
	must(s.Complete(s.tip, s.outbox))
	want(large)
	if s.w.Check() == nil {
		t.Error("the earlier writer does not notice that its file is gone")
	}
	s.wantWhole(t)
}

func TestCompleteAfterACutAtEveryByte(t *testing.T) {
	s := newScribe(t, false)
	empty := s.w.out.size
	s.commit("one", "two")
	s.prepare("three")
	open := must(os.ReadFile(s.w.path))
	for at := int(empty); at <= len(open); at += 3 {
		s.Dir = t.TempDir()
		torn := append(open[:at:at], make([]byte, at%2*40)...) // a power loss may also leave zeros
		must(0, os.WriteFile(s.path(s.w.name), torn, 0o600))
		if !must(s.Complete(s.tip, s.outbox)) || !s.IsComplete(s.tip) {
			t.Fatalf("cut at %d, the log is not made whole", at)
		}
		s.wantWhole(t)
	}
}

func TestCompleteKeepsWhatItCannotMend(t *testing.T) {
	s := newScribe(t, false)
	s.commit("one")
	early := s.tip
	s.commit("two", "three")
	if _, err := s.Complete(early, nil); !errors.Is(err, ErrAhead) {
		t.Errorf("for a store that has gone back in time: %v", err)
	}
	s.wantWhole(t)

	harmed := bytes.Replace(must(os.ReadFile(s.w.path)), []byte("two"), []byte("TWO"), 1)
	must(0, os.WriteFile(s.w.path, harmed, 0o600))
	if must(s.Complete(s.tip, s.outbox[2:])) {
		t.Error("a damaged log counts as whole")
	}
	if kept := must(os.ReadFile(s.path(name{closedFile, 2, 7}))); !bytes.Equal(kept, harmed) {
		t.Error("the damaged file was changed")
	}
	if _, err := readFrom(s.Log, start); !errors.Is(err, ErrDamaged) {
		t.Errorf("reading past the damage: %v", err)
	}
}

// FuzzReader reads arbitrary bytes as a file, and as the contents of a sound frame.
func FuzzReader(f *testing.F) {
	s := newScribe(f, false)
	header := must(os.ReadFile(s.w.path))
	s.commit("one", "two")
	f.Add(must(os.ReadFile(s.w.path)))
	f.Add(s.outbox[0])
	f.Fuzz(func(t *testing.T, data []byte) {
		l := Log{Dir: t.TempDir()}
		framed := s.w.out.codec.appendFrame(bytes.Clone(header), data, int64(len(header)), confirmed)
		for _, file := range [][]byte{data, framed} {
			must(0, os.WriteFile(filepath.Join(l.Dir, s.w.name.String()), file, 0o600))
			texts, err := readFrom(l, Mark{})
			if err != nil && !strings.Contains(err.Error(), l.Dir) {
				t.Errorf("the error names no file: %v", err)
			}
			for _, text := range texts {
				if !bytes.Contains(file, []byte(text)) {
					t.Errorf("the file has no item %q", text)
				}
			}
		}
	})
}
