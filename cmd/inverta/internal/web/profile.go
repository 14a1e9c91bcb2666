package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/profile"
)

type profileBody struct {
	File    *browse.File   `json:"file"`
	Pending bool           `json:"pending"`
	Taken   time.Time      `json:"taken,omitzero"`
	Records int64          `json:"records"`
	Fields  []profileEntry `json:"fields"`
	// Unused names the fields that no record fills.
	Unused []string `json:"-"`
}

type profileEntry struct {
	Name            string           `json:"name"`
	Short           string           `json:"short"`
	Filled          int64            `json:"filled"`
	Values          int64            `json:"values"`
	Distinct        int64            `json:"distinct"`
	Estimated       bool             `json:"estimated"`
	Min             string           `json:"min,omitempty"`
	Max             string           `json:"max,omitempty"`
	Longest         int              `json:"longest,omitempty"`
	MostOccurrences int              `json:"mostOccurrences,omitempty"`
	Commonest       []frequencyEntry `json:"commonest,omitempty"`
	Suspects        []suspectEntry   `json:"suspects,omitempty"`
	LooksLike       string           `json:"looksLike,omitempty"`

	Shape, Share, Percent string `json:"-"`
	IsGroup, Repeats      bool   `json:"-"`
}

type frequencyEntry struct {
	Value string `json:"value"`
	Count int64  `json:"count"`
	Share string `json:"-"`
}

type suspectEntry struct {
	Kind    string `json:"kind"`
	Count   int64  `json:"count"`
	Example string `json:"example"`
	Path    string `json:"path"`
}

// AllDiffer reports whether the commonest values say nothing.
func (e profileEntry) AllDiffer() bool {
	return e.Values > 1 && (e.Distinct == e.Values || len(e.Commonest) == 0)
}

func profilePage(r *request) error {
	ctx, cancel := context.WithTimeout(r.ctx, 5*patience)
	defer cancel()
	body := profileBody{File: r.file, Fields: []profileEntry{}}
	result, taken, err := r.visit.Profile(ctx, r.file)
	switch {
	case errors.Is(err, browse.ErrPending):
		body.Pending, r.status = true, http.StatusAccepted
		r.out.Header().Set("Refresh", "1")
	case err != nil:
		return err
	default:
		body.Taken, body.Records = taken.Truncate(time.Second), result.Records
		for _, f := range result.Fields {
			body.Fields = append(body.Fields, newProfileEntry(r.file, f, result.Records))
			if f.Filled == 0 {
				body.Unused = append(body.Unused, f.Label())
			}
		}
	}
	return answer(r, "profile", "Profile of "+r.file.Name, body)
}

func newProfileEntry(file *browse.File, f profile.Field, records int64) profileEntry {
	entry := profileEntry{
		Name: f.Label(), Short: f.Name, Filled: f.Filled, Values: f.Values, Distinct: f.Distinct.N, Estimated: f.Distinct.Estimate,
		Min: f.Min, Max: f.Max, Longest: f.Longest, MostOccurrences: f.MostOccurrences, LooksLike: f.LooksLike,
		Shape: shapeOf(f.Field), Share: percentOf(float64(f.Filled), float64(records)), Percent: roundedPercent(f.Filled, records),
		IsGroup: f.IsGroup(), Repeats: f.Has(fdt.MU | fdt.PE),
	}
	for _, c := range f.Commonest {
		share := percentOf(float64(c.Count.N), float64(f.Commonest[0].Count.N))
		entry.Commonest = append(entry.Commonest, frequencyEntry{Value: c.Value, Count: c.Count.N, Share: share})
	}
	for _, s := range f.Suspects {
		entry.Suspects = append(entry.Suspects, suspectEntry{s.Kind, s.Count, s.Example, fmt.Sprintf("%s/%d", file.Path, s.ISN)})
	}
	return entry
}

// roundedPercent shows 0% only for none, and 100% only for all.
func roundedPercent(part, whole int64) string {
	switch share := 100 * float64(part) / float64(max(whole, 1)); {
	case part > 0 && share < 1:
		return "<1%"
	case part < whole && share > 99:
		return ">99%"
	default:
		return fmt.Sprintf("%.0f%%", share)
	}
}
