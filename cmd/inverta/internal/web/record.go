package web

import (
	"encoding/json"
	"maps"
	"mime"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

func isnText(id isn.ISN) string { return strconv.FormatUint(uint64(id), 10) }

func (r *request) isn() (isn.ISN, error) {
	n, err := strconv.ParseUint(r.PathValue("isn"), 10, 32)
	if err != nil || n == 0 {
		return 0, browse.NotFound("%s has no record %q", r.file.Name, r.PathValue("isn"))
	}
	return isn.ISN(n), nil
}

// switched reports whether a parameter such as hex=1 is on.
func (r *request) switched(name string) bool { return r.params.Has(name) && r.params.Get(name) != "0" }

// switching returns the page's address with such a parameter the other way.
func (r *request) switching(name string) string {
	params := maps.Clone(r.params)
	params.Set(name, "1")
	if r.switched(name) {
		params.Del(name)
	}
	return r.address("", params)
}

type recordTwin struct {
	File    *browse.File    `json:"file"`
	ISN     isn.ISN         `json:"isn"`
	Record  json.RawMessage `json:"record"`
	Hex     json.RawMessage `json:"hex,omitempty"`
	Related []relatedEntry  `json:"related"`
}

type relatedEntry struct {
	File     string `json:"file"`
	By       string `json:"by"`
	Incoming bool   `json:"incoming"`
	Path     string `json:"path"`
}

func recordPage(r *request) error {
	id, err := r.isn()
	if err != nil {
		return err
	}
	record, err := r.visit.Record(r.file, id, r.switched("hex"))
	if err != nil {
		return err
	}
	if r.extension == "" {
		view := newRecordView(r, record)
		return writePage(r, "record", r.file.Name+" "+view.ISN, view)
	}
	twin := recordTwin{File: r.file, ISN: id, Record: browse.AppendJSON(nil, record.Items, browse.Value.AppendJSON), Related: relatedEntries(record)}
	if r.switched("hex") {
		twin.Hex = browse.AppendJSON(nil, record.Items, func(v browse.Value, dst []byte) []byte { return browse.AppendJSONString(dst, v.Hex) })
	}
	return answer(r, "record", "", twin)
}

func relatedEntries(record *browse.Record) []relatedEntry {
	entries := []relatedEntry{}
	for _, related := range record.Related {
		var labels []string
		for _, c := range related.Columns {
			labels = append(labels, c.Label)
		}
		entry := relatedEntry{File: related.To.Name, By: strings.Join(labels, ", "), Incoming: related.Incoming, Path: related.Path}
		if related.Incoming {
			entry.File = related.From.Name
		}
		entries = append(entries, entry)
	}
	return entries
}

// largeValue sends one value, and never as something that a browser would show.
func largeValue(r *request) error {
	id, err := r.isn()
	if err != nil {
		return err
	}
	c, err := r.file.Column(r.PathValue("field"))
	if err != nil {
		return err
	}
	var at fdt.At
	for name, subscript := range map[string]*int{"pe": &at.PE, "mu": &at.MU} {
		if r.params.Get(name) == "0" {
			continue
		}
		if *subscript, err = r.number(name, 0, fdt.MaxOccurrences); err != nil {
			return err
		}
	}
	content, err := r.visit.Bytes(r.file, id, c, at)
	if err != nil {
		return err
	}
	r.attach(r.file.Name + "-" + isnText(id) + "-" + c.Key + extensionFor(content))
	r.out.Header().Set("Content-Type", "application/octet-stream")
	r.out.Header().Set("Content-Length", strconv.Itoa(len(content)))
	for part := range slices.Chunk(content, downloadBuffer) {
		if _, err := r.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// extensionFor knows a few kinds of content that are harmless to open.
func extensionFor(content []byte) string {
	start := string(content[:min(len(content), 8)])
	for _, known := range [][2]string{{"%PDF-", ".pdf"}, {"\x89PNG", ".png"}, {"\xff\xd8\xff", ".jpg"}, {"GIF8", ".gif"}, {"II*\x00", ".tif"}, {"MM\x00*", ".tif"}} {
		if strings.HasPrefix(start, known[0]) {
			return known[1]
		}
	}
	if (browse.Value{Kind: browse.Text, Text: string(content)}).IsBytes() {
		return ".bin"
	}
	return ".txt"
}

// attach makes the answer a file to save.
func (r *request) attach(name string) {
	harmless := strings.Map(func(c rune) rune {
		if c < ' ' || strings.ContainsRune(`"'<>/\:|?*&;%`, c) {
			return '_'
		}
		return c
	}, name)
	r.out.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": harmless}))
}
