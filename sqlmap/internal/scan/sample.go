package scan

import (
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
)

// A sample is so many stretches of ISNs, spread evenly over the file.
const (
	sampleStretches = 16
	stretchLength   = 64
)

// Sample tests some records against the sieves and the condition, without regard
// to the search. A serializable transaction does not come to depend on them.
func (r *Records) Sample(run *exec.Run) (tested, passed int, err error) {
	s := r.newStream()
	defer s.Close()
	if err := s.open(run, r.Table); err != nil {
		return 0, 0, err
	}
	s.reader = s.reader.ForEstimates()
	s.setSieves()
	if err := s.deferred; err != nil {
		return 0, 0, err
	}
	top := uint64(s.reader.TopISN())
	for first := uint64(1); first <= top; first += max(top/sampleStretches, stretchLength) {
		s.scan(isn.ISN(first), isn.ISN(min(first+stretchLength-1, top)))
		if err := s.cursor.NextBatch(&s.batch, stretchLength); err != nil {
			return 0, 0, err
		}
		tested += len(s.batch.Records)
		if err := s.filter(); err != nil {
			return 0, 0, err
		}
		passed += len(s.batch.Records)
	}
	return tested, passed, nil
}
