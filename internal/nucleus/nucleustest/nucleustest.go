// Package nucleustest opens stores for tests, and verifies them when the test ends.
package nucleustest

import (
	"context"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
)

// Open returns an empty store in memory. When the test ends, it is verified
// and closed.
func Open(t testing.TB) *nucleus.Nucleus {
	t.Helper()
	n, err := nucleus.OpenMemory()
	return watch(t, n, err)
}

// OpenDir is [Open] for a store on disk, which it creates if need be.
func OpenDir(t testing.TB, dir string) *nucleus.Nucleus {
	t.Helper()
	n, err := nucleus.Open(dir, nucleus.Options{Create: true})
	return watch(t, n, err)
}

func watch(t testing.TB, n *nucleus.Nucleus, err error) *nucleus.Nucleus {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		Verify(t, n)
		if err := n.Close(); err != nil {
			t.Error(err)
		}
	})
	return n
}

// Verify fails the test for each inconsistency in the store.
func Verify(t testing.TB, n *nucleus.Nucleus) {
	t.Helper()
	findings, err := n.Verify(context.Background())
	if err != nil {
		t.Errorf("verify: %v", err)
	}
	for _, finding := range findings {
		t.Errorf("verify: %v", finding)
	}
}

// Sizes measures each file of the users.
func Sizes(t testing.TB, n *nucleus.Nucleus) (all []nucleus.Sizes) {
	t.Helper()
	view, err := n.View()
	if err != nil {
		t.Fatal(err)
	}
	defer view.Close()
	for _, f := range view.Files() {
		if f.Database == nucleus.SystemDatabase {
			continue
		}
		reader, err := view.Reader(f)
		if err != nil {
			t.Fatal(err)
		}
		sizes, err := reader.Sizes(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, sizes)
	}
	return all
}
