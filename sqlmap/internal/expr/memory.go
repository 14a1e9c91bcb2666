package expr

import (
	"runtime"
	"runtime/metrics"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// One computed text is bounded by maxTextSize, but a statement can make a text
// for each of many rows and columns, and keep them in any operator. So the
// functions that make texts look at the heap from time to time.
const (
	textsBetweenLooks = 32 << 20 // bytes
	maxHeapGrowth     = 2 << 30  // since a run's first look
	// maxFoldedText bounds a constant that Fold puts into a plan.
	maxFoldedText = 1 << 20
)

// textMeter counts the bytes that one goroutine's functions have read and made.
type textMeter struct {
	bytes int
	// ceiling is the size of the heap at which the run fails; 0 until the first look.
	ceiling uint64
}

// meterTexts counts the arguments and the result of a call. It fails if the run
// has been cancelled, or has made the heap grow too far.
func (env *Env) meterTexts(args []types.Value, result types.Value) error {
	m := &env.texts
	m.bytes += result.Size()
	for _, arg := range args {
		m.bytes += arg.Size()
	}
	if m.bytes < textsBetweenLooks {
		return nil
	}
	m.bytes = 0
	if err := env.Context.Err(); err != nil {
		return sqlerr.From(err)
	}
	if m.ceiling == 0 {
		m.ceiling = heapSize() + maxHeapGrowth
	}
	if heapSize() > m.ceiling {
		runtime.GC() // the size counts garbage too
	}
	if heapSize() > m.ceiling {
		return sqlerr.New(sqlerr.OutOfMemory, "the texts that the statement computes need more than %d MB of memory", maxHeapGrowth>>20)
	}
	return nil
}

func heapSize() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
