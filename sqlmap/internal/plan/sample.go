package plan

import (
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
)

// sampleInputs is selectivity sampling. Where no list tells how many records pass
// an input's conditions, it tries them on some, and reports whether it did:
//
//	name LIKE '%green%'  →  5% of the records, where the guess was 30%
func (r *region) sampleInputs(inputs []*input) (sampled bool) {
	for _, in := range inputs {
		r.poll()
		records, ok := in.alone.op.(*scan.Records)
		if !ok || in.nest == nil || !in.fixed || records.Search != nil || records.Sieved == nil && records.Condition == nil {
			continue
		}
		run := exec.NewRun(r.constants.Fork(), r.View, exec.Limits{})
		tested, passed, err := records.Sample(run)
		run.End()
		if err != nil || tested == 0 {
			continue // the guess stays, as for a condition with a parameter
		}
		const unseen = 0.5 // stands for the records that a sample without any has missed
		in.alone.rows = max(float64(passed), unseen) / float64(tested) * in.nest.file.records
		sampled = true
	}
	return sampled
}
