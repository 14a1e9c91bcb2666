package web

import (
	"context"
	"errors"
	"net/url"
	"time"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/fdt"
)

// patience is how long a page waits for the reading of whole files, which goes on without it.
const patience = 2 * time.Second

type storeBody struct {
	Files []*fileEntry `json:"files"`
	// Others are the views, and the subtables whose master the user may not read.
	Others  []relationEntry `json:"others"`
	Records int             `json:"-"`
	Pending bool            `json:"pending"` // some sizes are not known yet
}

type fileEntry struct {
	*browse.File
	Records     int           `json:"records"`
	Fields      int           `json:"fields"`
	Descriptors int           `json:"descriptors"`
	Sizes       *browse.Sizes `json:"sizes"`
	// Also has the further descriptions of the same records.
	Also  []*browse.File `json:"also,omitempty"`
	Share string         `json:"-"`
}

type relationEntry struct {
	Name    string `json:"name"`
	Columns int    `json:"columns"`
	Path    string `json:"path"`
}

func storePage(r *request) error {
	ctx, cancel := context.WithTimeout(r.ctx, patience)
	defer cancel()
	body, largest := storeBody{Files: []*fileEntry{}, Others: []relationEntry{}}, 0
	for _, f := range r.visit.Files {
		if last := len(body.Files) - 1; last >= 0 && f.SameRecords(body.Files[last].File) {
			body.Files[last].Also = append(body.Files[last].Also, f)
			continue
		}
		entry, err := newFileEntry(r.visit, f)
		if err != nil {
			return err
		}
		entry.Sizes, err = r.visit.Sizes(ctx, f)
		if errors.Is(err, browse.ErrPending) {
			body.Pending = true
		} else if err != nil { // a damaged file must not hide the others
			r.note("error", err.Error())
		}
		body.Files = append(body.Files, entry)
		body.Records += entry.Records
		largest = max(largest, entry.Records)
	}
	for _, entry := range body.Files {
		entry.Share = percentOf(float64(entry.Records), float64(largest))
	}
	for _, relation := range r.visit.Others {
		name := r.visit.SQLName(relation)
		body.Others = append(body.Others, relationEntry{name, len(relation.Columns), queryPath(sampleQuery(r.visit, relation))})
	}
	return answer(r, "store", "Files", body)
}

func newFileEntry(visit *browse.Visit, f *browse.File) (*fileEntry, error) {
	records, err := visit.Count(f)
	entry := &fileEntry{File: f, Records: records}
	for _, d := range f.Definitions() {
		if d.IsElementary() {
			entry.Fields++
		}
		if d.Has(fdt.DE) {
			entry.Descriptors++
		}
	}
	return entry, err
}

func queryPath(query string) string { return withParams("/sql", url.Values{"q": {query}}) }
