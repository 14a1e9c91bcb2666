package write

import (
	"bytes"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// selection finds and holds the rows of an UPDATE or DELETE.
//
// It takes the holds in ISN order, so two statements cannot deadlock each other
// by that. A record that has changed since the statement's view is judged again
// as it is now, with all its rows, because occurrences may have moved.
type selection struct {
	*Statement
	lists []field

	judged *image          // what where reads
	where  *expr.Evaluator // nil if every row qualifies
	// alwaysJudge is set if judging a record again is cheaper than finding out
	// whether it has changed.
	alwaysJudge bool
	// asSeen is set if no record can be judged again, so that the statement must start again.
	asSeen bool

	// byRecord is set if the ISN of a record is enough to find its rows again.
	byRecord bool

	found    []match
	gathered isn.Set // the records of further rows, which were too many to list
	joined   *types.Batch
	chosen   []match
}

// match is a row of the target, with the row of joined columns that selected it.
type match struct {
	place
	partner int
}

func (p *preparation) selection(bound *logical.Selection) *selection {
	p.planSource(bound.Source)
	s := &selection{Statement: p.Statement, lists: listsOf(p.table), joined: types.NewBatch(exec.Types(bound.Joined))}
	s.asSeen = bound.AsSeen
	s.judged = newImage(p.target, nil, []expr.Expr{bound.Where}, bound.Joined)
	shown := len(p.exprs)
	s.where = p.compile(bound.Where, s.judged)
	if bound.Source != nil {
		p.exprs = p.exprs[:shown] // the source's plan shows the condition
	}
	cheap := bound.Where == nil || !expr.HasSubquery(bound.Where) && !expr.IsVolatile(bound.Where)
	s.alwaysJudge = p.table.Level == 0 && cheap
	s.byRecord = (p.table.Level == 0 || cheap) && len(bound.Joined) == 0 && !s.asSeen
	return s
}

// each passes each record with selected rows to visit, held and current. The
// rows come once each, in ascending order.
func (s *selection) each(visit func(record fdt.Compressed, rows []match) error) error {
	defer s.release()
	if err := s.find(); err != nil {
		return err
	}
	slices.SortStableFunc(s.found, func(a, b match) int { return a.compare(b.place) })
	if s.asSeen {
		if err := s.holdAsSeen(s.found); err != nil {
			return err
		}
	}
	return s.revising(func() error {
		for matches := range s.perRecord {
			record, rows, err := s.confirm(matches)
			if err == nil && len(rows) > 0 {
				s.count += int64(len(rows))
				err = visit(record, rows)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// perRecord yields the matches of one record after another. That of a gathered
// record has only the ISN.
func (s *selection) perRecord(yield func([]match) bool) {
	if !s.gathered.IsEmpty() {
		only := make([]match, 1)
		for id := range s.gathered.All() {
			only[0].isn = id
			if !yield(only) {
				return
			}
		}
	}
	for rest := s.found; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].isn == rest[0].isn {
			n++
		}
		if !yield(rest[:n]) {
			return
		}
		rest = rest[n:]
	}
}

// find runs the source. Without one, the rows have been put into found.
func (s *selection) find() error {
	if s.source == nil {
		return nil
	}
	return exec.Each(s.run, s.stream, func(b *types.Batch) error {
		for i := range b.Len {
			s.found = append(s.found, match{placeOf(s.table, b.Cols, i), len(s.found)})
		}
		for k, v := range s.joined.Cols {
			v.AppendVector(b.Cols[s.table.Level+1+k])
		}
		if s.byRecord && s.ledger == nil && (len(s.found) > limits.listed || !s.gathered.IsEmpty()) {
			s.gather()
		}
		return nil
	})
}

// gather keeps only the ISNs of what has been found.
func (s *selection) gather() {
	for _, m := range s.found {
		s.gathered.Add(m.isn)
	}
	s.found = s.found[:0]
}

// release empties the buffers, and keeps only small ones.
func (s *selection) release() {
	if cap(s.found) > 2*types.BatchSize {
		s.found, s.joined = nil, types.NewBatch(s.joined.Types())
	}
	s.found, s.gathered = s.found[:0], isn.Set{}
	s.joined.Reset()
}

// confirm holds the record of some matches, and returns the rows that it has for them now.
func (s *selection) confirm(matches []match) (fdt.Compressed, []match, error) {
	if err := s.run.Err(); err != nil {
		return nil, nil, err
	}
	id := matches[0].isn
	record, found, err := s.hold(matches[0].place)
	if !found {
		return nil, nil, err
	}
	if s.ledger != nil {
		err = s.chooseUnchanged(record, matches)
		return record, s.chosen, err
	}
	rowsUnknown := s.table.Level > 0 && !s.gathered.IsEmpty()
	if !s.alwaysJudge && !rowsUnknown {
		seen, err := readRecord(s.run.View, s.table, id)
		if err != nil || bytes.Equal(seen, record) {
			return record, slices.CompactFunc(matches, func(a, b match) bool { return a.place == b.place }), err
		}
	}
	if len(s.joined.Cols) == 0 {
		matches = matches[:1]
	}
	s.chosen = s.chosen[:0]
	err = eachRow(s.table, s.lists, record, func(at fdt.At) error { return s.judge(record, place{id, at}, matches) })
	return record, s.chosen, err
}

// chooseUnchanged is confirm for a part of a statement. It follows each row from the
// view to where it is now, since the record may have rows that other parts have
// added, and passes over those that they have changed.
func (s *selection) chooseUnchanged(record fdt.Compressed, matches []match) error {
	s.chosen = s.chosen[:0]
	seen, err := readRecord(s.run.View, s.table, matches[0].isn)
	if err != nil {
		return err
	}
	unchanged := s.asSeen || bytes.Equal(seen, record)
	for i, m := range matches {
		if s.hasChanged(m.place) {
			continue
		}
		now, present, err := s.trace(m.place)
		before := len(s.chosen)
		switch {
		case !present:
		case unchanged:
			s.chosen = append(s.chosen, match{now, m.partner})
		default:
			err = s.judge(record, now, matches[i:i+1])
		}
		if err != nil {
			return err
		}
		if len(s.chosen) > before {
			s.noteChanged(m.place)
		}
	}
	return nil
}

// judge chooses a row if it qualifies beside the partner of one of the matches.
func (s *selection) judge(record fdt.Compressed, at place, matches []match) error {
	if s.where == nil {
		s.chosen = append(s.chosen, match{at, matches[0].partner})
		return nil
	}
	if _, err := s.judged.read(s.run.Env, record, at); err != nil {
		return err
	}
	for _, m := range matches {
		s.judged.join(s.joined, m.partner)
		qualifies, err := s.judged.eval(s.run.Env, s.where)
		if err != nil {
			return err
		}
		if qualifies.Bool() {
			s.chosen = append(s.chosen, match{at, m.partner})
			break
		}
	}
	return nil
}

// eachRow visits the rows that a record has in a table, in ascending order.
func eachRow(t *catalog.Table, lists []field, record fdt.Compressed, visit func(fdt.At) error) error {
	firstPE, lastPE := 0, 0
	if t.Group != nil {
		firstPE, lastPE = 1, occurrences(record, t.Group)
	}
	for pe := firstPE; pe <= lastPE; pe++ {
		for mu, last := min(len(lists), 1), rowsIn(record, lists, pe); mu <= last; mu++ {
			if err := visit(fdt.At{PE: pe, MU: mu}); err != nil {
				return err
			}
		}
	}
	return nil
}
