package plog

import (
	"errors"
	"os"
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/internal/wholefile"
)

// A system reports a failed write to one sync only.
func TestFailureOfAnEarlySyncFailsTheBody(t *testing.T) {
	failure, sync := errors.New("the disk has failed"), wholefile.Sync
	defer func() { wholefile.Sync = sync }()
	for _, size := range []int{earlySyncSize + inlineLimit, 2*earlySyncSize + inlineLimit} {
		var failed atomic.Bool
		wholefile.Sync = func(*os.File) error {
			if failed.Swap(true) {
				return nil
			}
			return failure
		}
		body := Log{Dir: t.TempDir(), ID: "one"}.NewBody()
		var err error
		for added := 0; added < size && err == nil; added += len(large) {
			err = body.Add(Item{Kind: 'x', Data: []byte(large)})
		}
		if err == nil {
			_, err = body.Finish()
		}
		body.Discard()
		if !errors.Is(err, failure) {
			t.Errorf("a body of %d bytes ends with %v", size, err)
		}
	}
}
