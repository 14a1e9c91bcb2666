package tablespace

import (
	"errors"
	"maps"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/invertadb/inverta/internal/faultydisk"
)

// beginnings are the stores on which the script is played.
var beginnings = map[string]func(t *testing.T) player{
	"New":       func(t *testing.T) player { return player{root: t.TempDir()} },
	"Encrypted": func(t *testing.T) player { return player{root: t.TempDir(), key: testKey} },
	"Format1": func(t *testing.T) player {
		p := player{root: t.TempDir()}
		writeFormat1(t, p.store(), nil, newScript(1, scriptLength), 8, true)
		return p
	},
}

// survivor checks what crashes leave, and each such image once.
type survivor struct {
	t       *testing.T
	script  *script
	scratch player
	laid    faultydisk.Image // in scratch, which is only ever read
	reached map[uint64]int
}

func newSurvivor(t *testing.T, key []byte) *survivor {
	return &survivor{t, newScript(1, scriptLength), player{t.TempDir(), key}, nil, map[uint64]int{}}
}

func (s *survivor) expect(images []faultydisk.Image, acknowledged int, when any) {
	s.t.Helper()
	for _, image := range images {
		delete(image, "progress")
		n, known := s.reached[image.Sum()]
		if !known {
			n = s.open(image, when)
			s.reached[image.Sum()] = n
		}
		if n < acknowledged {
			s.t.Fatalf("at %v, a power loss leaves step %d, after %d was acknowledged: %v", when, n, acknowledged, image.Paths())
		}
	}
}

func (s *survivor) open(image faultydisk.Image, when any) int {
	image.LayOver(s.t, s.scratch.root, s.laid)
	s.laid = maps.Clone(image)
	store, err := openDisk(s.scratch.store(), Options{ReadOnly: true, EncryptionKey: s.scratch.key}, tinySizes)
	if errors.Is(err, ErrNoStore) {
		return 0
	}
	n := 0
	if err == nil {
		n, err = s.script.reached(store)
		err = errors.Join(err, store.Check(), store.Close())
	}
	if err != nil {
		s.t.Fatalf("at %v, a power loss leaves %v: %v", when, image.Paths(), err)
	}
	return n
}

// TestPowerLoss cuts the power before each call.
func TestPowerLoss(t *testing.T) {
	t.Parallel()
	for name, begin := range beginnings {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := begin(t)
			disk, s, calls := faultydisk.NewDisk(t, p.root), newSurvivor(t, p.key), 0
			before := s.open(faultydisk.Take(t, p.root), "the start")
			cmd, complaints := p.command(t)
			err := faultydisk.Run(t, cmd, p.root, func(c faultydisk.Call) faultydisk.Verdict {
				if calls++; calls < scaled(40, 120, 1e6) || calls%scaled(100, 10, 1) == 0 {
					s.expect(disk.AfterPowerLoss(), max(before, p.acknowledged()), c)
				}
				disk.Note(c)
				return faultydisk.Verdict{}
			})
			if err != nil || p.acknowledged() != scriptLength {
				t.Fatal(err, complaints)
			}
			s.expect(disk.AfterPowerLoss(), scriptLength, "the end")
			t.Log(calls, "calls,", len(s.reached), "images")
		})
	}
}

// TestPowerLossAfterAKill kills a writer where a rename or a new format version
// is not yet durable, and cuts the power while the next one starts.
func TestPowerLossAfterAKill(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"New", "Format1"} {
		p := beginnings[name](t)
		start, s := faultydisk.Take(t, p.root), newSurvivor(t, nil)
		before := s.open(start, "the start")
		for n := range scaled(3, 6, 40) {
			start.Lay(t, p.root)
			disk, renamed := faultydisk.NewDisk(t, p.root), false
			cmd, _ := p.command(t)
			_ = faultydisk.Run(t, cmd, p.root, func(c faultydisk.Call) faultydisk.Verdict { // it reports the kill
				if c.Kind == faultydisk.Sync && (renamed && c.Path == p.store() || filepath.Base(c.Path) == formatFile) {
					renamed = false
					if n--; n < 0 {
						return faultydisk.Verdict{Kill: true}
					}
				}
				renamed = renamed || c.Kind == faultydisk.Rename
				disk.Note(c)
				return faultydisk.Verdict{}
			})
			cmd, _ = p.command(t)
			calls := 0
			_ = faultydisk.Run(t, cmd, p.root, func(c faultydisk.Call) faultydisk.Verdict {
				s.expect(disk.AfterPowerLoss(), max(before, p.acknowledged()), c)
				disk.Note(c)
				calls++
				return faultydisk.Verdict{Kill: calls == 25}
			})
		}
	}
}

// TestEachCallFails fails one call, or kills the process there. The script must
// come to its end all the same, and lose nothing if the power fails then.
func TestEachCallFails(t *testing.T) {
	t.Parallel()
	verdicts := []faultydisk.Verdict{{Fail: syscall.EIO}, {Fail: syscall.ENOSPC}, {Kill: true}}
	for name, begin := range beginnings {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := begin(t)
			start, s, trials := faultydisk.Take(t, p.root), newSurvivor(t, p.key), 0
			stride := scaled(401, 131, 1)
			for n, reached := len(name)%stride, true; reached; n += stride {
				verdict := verdicts[(n/stride+len(name))%len(verdicts)]
				t.Run("", func(t *testing.T) { reached = failOneCall(t, p, start, s, n, verdict) })
				trials++
			}
			t.Log(trials, "trials")
		})
	}
}

func failOneCall(t *testing.T, p player, start faultydisk.Image, s *survivor, n int, verdict faultydisk.Verdict) (reached bool) {
	start.Lay(t, p.root)
	s.t = t
	disk := faultydisk.NewDisk(t, p.root)
	var failed faultydisk.Call
	judge := func(c faultydisk.Call) faultydisk.Verdict {
		if filepath.Base(c.Path) == "progress" {
			return faultydisk.Verdict{}
		}
		if n--; n == -1 {
			failed = c
			return verdict
		}
		disk.Note(c)
		return faultydisk.Verdict{}
	}
	cmd, complaints := p.command(t)
	err := faultydisk.Run(t, cmd, p.root, judge)
	if verdict.Kill && n < 0 {
		s.expect([]faultydisk.Image{faultydisk.Take(t, p.root)}, p.acknowledged(), failed)
		cmd, complaints = p.command(t)
		err = faultydisk.Run(t, cmd, p.root, judge)
	}
	if err != nil {
		t.Fatalf("%v at %v: %v: %s", verdict, failed, err, complaints)
	}
	s.expect(disk.AfterPowerLoss(), p.acknowledged(), failed)
	s.expect([]faultydisk.Image{faultydisk.Take(t, p.root)}, scriptLength, failed)
	return n < 0
}
