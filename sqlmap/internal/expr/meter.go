package expr

import (
	"runtime"
	"runtime/metrics"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Operators look for a cancellation once in a batch, and count the memory of their
// rows. That is not enough where one value is very long or one expression very
// large. Whatever can then take much time reports to Work, and whatever can take
// much memory to Keep.
const (
	betweenLooks  = 32 << 20 // bytes, or steps of about that cost
	maxHeapGrowth = 2 << 30  // since a run's first look
)

// meter counts for one goroutine, since its last look.
type meter struct {
	worked, kept int
	// ceiling is the size of the heap at which the run fails; 0 until the first look.
	ceiling uint64
}

// Work counts steps, and from time to time fails if the run has been cancelled.
func (env *Env) Work(steps int) error {
	env.meter.worked += steps
	if env.meter.worked < betweenLooks {
		return nil
	}
	env.meter.worked = 0
	if err := env.Context.Err(); err != nil {
		return sqlerr.From(err)
	}
	return nil
}

// Keep is Work for bytes that may stay in memory. It also fails if the run has
// made the heap grow too far.
func (env *Env) Keep(bytes int) error {
	m := &env.meter
	m.kept += bytes
	if err := env.Work(bytes); err != nil || m.kept < betweenLooks {
		return err
	}
	m.kept = 0
	if m.ceiling == 0 {
		m.ceiling = heapSize() + maxHeapGrowth
	}
	if heapSize() > m.ceiling {
		runtime.GC() // the size counts garbage too
	}
	if heapSize() > m.ceiling {
		return sqlerr.New(sqlerr.OutOfMemory, "the values that the statement computes need more than %d MB of memory", maxHeapGrowth>>20)
	}
	return nil
}

// meterCall counts the arguments and the result of a function.
func (env *Env) meterCall(args []types.Value, result types.Value) error {
	given := 0
	for _, arg := range args {
		given += arg.Size()
	}
	if result.Size() > given {
		if err := checkTextSize(int64(len(result.Text()))); err != nil {
			return err
		}
	}
	return env.Keep(given + result.Size())
}

func heapSize() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// kernelsPerMeter is how many kernels of a large expression one meteredKernel counts for.
const kernelsPerMeter = 256

// meteredKernel counts the vectors that some kernels have for a batch.
type meteredKernel struct{ kernel }

func (k meteredKernel) eval(in input, rows []int32) (*types.Vector, error) {
	const cellSize = 16
	if err := in.env.Keep(kernelsPerMeter * cellSize * len(rows)); err != nil {
		return nil, err
	}
	return k.kernel.eval(in, rows)
}
