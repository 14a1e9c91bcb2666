package site

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// itemsOf reads words such as "a.raw", "a.fdt" and "x.nsd:NAME:11".
func itemsOf(text string) (items []*item) {
	for word := range strings.FieldsSeq(text) {
		parts := strings.Split(word, ":")
		it := &item{path: parts[0], kind: unloadKind, id: identify(parts[0]), alone: true}
		if k := definitionExtensions[parts[0][max(strings.LastIndex(parts[0], "."), 0):]]; k != "" {
			it.kind = k
		}
		if len(parts) > 1 {
			it.name = parts[1]
			_, _ = fmt.Sscan(parts[2], &it.file)
			it.id = it.id.declared(it.name, 0, it.file)
		}
		items = append(items, it)
	}
	return items
}

func TestPairing(t *testing.T) {
	for files, want := range map[string]string{
		"Staff_2.DAT x.nsd:STAFF-2:7 y.nsd:STAFF:2":                     "7 STAFF-2 x.nsd",
		"DB12.F011.UNL x.nsd:STAFF:11 staff.fdt y.nsd:CARS:12":          "11 STAFF x.nsd staff.fdt",
		"D012F011 011.fdt 012.fdt":                                      "11 D012F011 011.fdt",
		"11.raw file_11.fdt 1.fdt":                                      "11 file_11 file_11.fdt",
		"011_people.raw x.nsd:STAFF:11 y.nsd:CARS:12":                   "11 STAFF x.nsd",
		"sales_2024-01-12.csv x.nsd:CARS:12 y.nsd:STAFF:1":              "none",
		"staff_hist.raw staff_hist.fdt x.nsd:STAFF:11 y.nsd:CARS:12":    "0 staff_hist staff_hist.fdt",
		"staff.raw staff.old.raw staff.fdt":                             "0 staff staff.fdt; none",
		"staff.raw staff.csv staff.fdt":                                 "problem; problem",
		"staff.part2.raw staff.part1.raw staff.fdt":                     "0 staff staff.fdt; 0 staff staff.fdt",
		"f12.staff.raw x.nsd:STAFF:11 y.nsd:CARS:12":                    "problem",
		"f12.raw x.nsd:STAFF:11":                                        "none",
		"staff.raw x.nsd:STAFF:11 y.nsd:STAFF:21":                       "problem",
		"f11.raw x.nsd:STAFF:11 y.nsd:PAY:11":                           "11 STAFF x.nsd y.nsd",
		"a/staff.raw a/staff.fdt b/staff.raw b/staff.fdt":               "0 staff a/staff.fdt; 0 staff_2 b/staff.fdt",
		"db1/data/f5.raw db2/data/f5.raw defs/db1/5.fdt defs/db2/5.fdt": "5 f5 defs/db1/5.fdt; 2/5 f5_2 defs/db2/5.fdt",
		"hr/data.raw hr/layout.fdt cars/data.raw cars/layout.fdt":       "0 hr hr/layout.fdt; 0 cars cars/layout.fdt",
		"hr/people.raw hr/x.fdt y.fdt":                                  "0 people hr/x.fdt",
		"staff.raw cars.raw x.nsd:STAFF:1 y.nsd:CARS:1":                 "1 STAFF x.nsd; 0 CARS y.nsd",
		"customer.raw customer_data.raw customer.fdt customer_data.fdt": "0 customer customer.fdt; 0 customer_data customer_data.fdt",
	} {
		pairings := pair(itemsOf(files))
		places := newPlaces(slices.DeleteFunc(slices.Clone(pairings), func(p *pairing) bool { return p.layout() == nil }))
		var got []string
		for _, p := range pairings {
			if p.layout() == nil || p.problem != "" {
				got = append(got, map[bool]string{true: "none", false: "problem"}[p.problem == ""])
				continue
			}
			at := places.of(p)
			line := strings.TrimPrefix(fmt.Sprint(at.database, "/", at.number, " ", at.name), "1/")
			for _, c := range p.claims {
				line += " " + c.definition.path
			}
			for _, view := range p.views {
				line += " " + view.path
			}
			got = append(got, line)
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, want %q", files, got, want)
		}
	}
}

func TestMissingPartsAreNoted(t *testing.T) {
	for files, want := range map[string]string{
		"a.part1.raw a.part2.raw a.fdt":                         "",
		"a.part1.raw a.part3.raw a.fdt":                         "a.part3.raw: part 2 is missing before it",
		"a.part4.raw a.fdt":                                     "a.part4.raw: parts 1 to 3 are missing before it",
		"a.part2.raw a.part1.raw b.part2.raw c.raw a.fdt b.fdt": "b.part2.raw: part 1 is missing before it",
	} {
		var got []string
		for _, p := range pair(itemsOf(files)) {
			for _, note := range newEntry(p, place{}, nil).Notes {
				got = append(got, p.unload.path+": "+strings.Split(note, ",")[0])
			}
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, want %q", files, got, want)
		}
	}
}
