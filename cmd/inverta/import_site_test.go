package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

// This file generates a site. It encodes records by hand, so that the test of
// the import does not rest on the unloader.

// siteTotals is what the records of a file add up to.
type siteTotals struct {
	records, amounts, serials, tags, hours, umlauts int64
}

type siteFile struct {
	number int // 0 if the site does not say
	name   string
	totals siteTotals
}

type siteRecord struct {
	key, surname   string
	amount, serial int
	tags           []string
	hours          []int
}

// siteShape says which fields a file has beside a key, a surname and an amount.
type siteShape struct{ serial, tags, hours bool }

type siteField struct {
	level                     int
	short, long, format, kind string // kind is M for MU, and P for a PE group
	length, digits            int
	picture                   string
}

func (s siteShape) fields() []siteField {
	fields := []siteField{
		{1, "AA", "ITEM-KEY", "A", "", 8, 8, "X(8)"}, {1, "AB", "SURNAME", "A", "", 12, 12, "X(12)"}, {1, "AC", "AMOUNT", "P", "", 4, 7, "S9(7) COMP-3"},
	}
	if s.serial {
		fields = append(fields, siteField{1, "AD", "SERIAL", "F", "", 4, 4, "S9(9) COMP"})
	}
	if s.tags {
		fields = append(fields, siteField{1, "AE", "TAG", "A", "M", 3, 3, ""})
	}
	if s.hours {
		fields = append(fields, siteField{1, "PA", "WEEK", "", "P", 0, 0, ""}, siteField{2, "AF", "HOURS", "U", "", 2, 2, ""})
	}
	return fields
}

func (s siteShape) fdt(line func(definition string) string) (text string) {
	for _, f := range s.fields() {
		definition := fmt.Sprintf("%02d,%s,%d,%s,%s", f.level, f.short, f.length, f.format, f.options())
		if f.kind == "P" {
			definition = "01," + f.short + ",PE"
		}
		text += line(definition) + "\n"
	}
	return text
}

func (f siteField) options() string {
	return map[bool]string{true: "DE,UQ"}[f.short == "AA"] + map[string]string{"M": "MU,", "P": "PE"}[f.kind] +
		map[bool]string{true: "NU"}[f.short != "AA" && f.kind != "P"]
}

func (s siteShape) listing() string {
	text := "FIELD DESCRIPTION TABLE\n LEVEL I NAME I LENGTH I FORMAT I   OPTIONS    I  PARENT OF\n-------I------I--------I--------I--------------I-----------\n"
	for _, f := range s.fields() {
		length := strings.TrimPrefix(fmt.Sprint(f.length), "0")
		text += fmt.Sprintf("   %d   I  %s  I  %3s   I    %1s   I %-12s I\n", f.level, f.short, length, f.format, f.options())
	}
	return text
}

func (s siteShape) ddm(name string, number int) string {
	text := fmt.Sprintf("DB: 007 FILE: %03d  - %-32s DEFAULT SEQUENCE:\nTYPE: ADABAS\n\n", number, name) +
		"T L DB Name                              F Leng  S D Remark\n- - -- --------------------------------- - ----  - - ------\n"
	for _, f := range s.fields() {
		format := strings.NewReplacer("U", "N", "F", "I").Replace(f.format)
		length, suppression := strings.TrimPrefix(fmt.Sprint(f.digits), "0"), "N"
		if f.short == "AA" {
			suppression = "  U"
		} else if f.kind == "P" {
			suppression = ""
		}
		text += fmt.Sprintf("%1s %d %s %-33s %1s %4s  %s\n", f.kind, f.level, f.short, f.long, format, length, suppression)
	}
	return text + "******DDM OUTPUT TERMINATED******\n"
}

func (s siteShape) copybook() string {
	text := "       01  ITEM.\n"
	for _, f := range s.fields() {
		text += fmt.Sprintf("           05  %-10s PIC %s.\n", f.long, f.picture)
	}
	return text
}

// rawForm is how a raw file is written.
type rawForm struct {
	structure string
	page      *charmap.Charmap // nil for UTF-8
	order     binary.AppendByteOrder
	wideCount bool
	userISN   bool
}

func (f rawForm) text(out []byte, value string, length int) []byte {
	if f.page == nil {
		return append(append(out, value...), strings.Repeat(" ", length-len(value))...)
	}
	encoded, _ := f.page.NewEncoder().String(fmt.Sprintf("%-*s", length, value))
	return append(out, encoded...)
}

func (f rawForm) count(out []byte, n int) []byte {
	if f.wideCount {
		return f.order.AppendUint16(out, uint16(n))
	}
	return append(out, byte(n))
}

func (f rawForm) record(s siteShape, id int, r siteRecord) (out []byte) {
	if f.userISN {
		out = f.order.AppendUint32(out, uint32(3*id))
	}
	out = f.text(f.text(out, r.key, 8), r.surname, 12)
	sign := map[bool]string{false: "C", true: "D"}[r.amount < 0]
	packed, _ := hex.DecodeString(fmt.Sprintf("%07d%s", max(r.amount, -r.amount), sign))
	out = append(out, packed...)
	if s.serial {
		out = f.order.AppendUint32(out, uint32(r.serial))
	}
	if s.tags {
		out = f.count(out, len(r.tags))
		for _, tag := range r.tags {
			out = f.text(out, tag, 3)
		}
	}
	if s.hours {
		out = f.count(out, len(r.hours))
		for _, hours := range r.hours {
			out = f.text(out, fmt.Sprintf("%02d", hours), 2)
		}
	}
	return out
}

func (f rawForm) file(s siteShape, records []siteRecord) (out []byte) {
	word := func(body []byte) []byte {
		return append(append(binary.BigEndian.AppendUint16(nil, uint16(len(body)+4)), 0, 0), body...)
	}
	for chunk := range slices.Chunk(records, 7) {
		var block []byte
		for _, r := range chunk {
			body := f.record(s, r.serial, r)
			switch f.structure {
			case "elength":
				block = f.order.AppendUint16(block, uint16(len(body)))
			case "ilength":
				block = f.order.AppendUint16(block, uint16(len(body)+2))
			case "e4length":
				block = f.order.AppendUint32(block, uint32(len(body)))
			case "i4length":
				block = f.order.AppendUint32(block, uint32(len(body)+4))
			case "rdw", "vb":
				body = word(body)
			case "newline":
				body = append(body, '\n')
			}
			block = append(block, body...)
		}
		if f.structure == "vb" {
			block = word(block)
		}
		out = append(out, block...)
	}
	return out
}

func siteCSV(s siteShape, records []siteRecord, delimiter string) []byte {
	var out bytes.Buffer
	row := func(key, surname, amount, serial string, list func(short string, i int) string) {
		cells := []string{key, surname, amount}
		if s.serial {
			cells = append(cells, serial)
		}
		for i := range 3 {
			if s.tags {
				cells = append(cells, list("AE", i))
			}
			if s.hours {
				cells = append(cells, list("AF", i))
			}
		}
		out.WriteString(strings.Join(cells, delimiter) + "\r\n")
	}
	row("AA", "AB", "AC", "AD", func(short string, i int) string { return fmt.Sprintf("%s(%d)", short, i+1) })
	for _, r := range records {
		row(r.key, r.surname, fmt.Sprint(r.amount), fmt.Sprint(r.serial), func(short string, i int) string {
			if short == "AE" && i < len(r.tags) {
				return r.tags[i]
			} else if short == "AF" && i < len(r.hours) {
				return fmt.Sprint(r.hours[i])
			}
			return ""
		})
	}
	return out.Bytes()
}

func siteObjects(s siteShape, records []siteRecord) (objects []string) {
	for _, r := range records {
		object := fmt.Sprintf(`{"AA": %q, "AB": %q, "AC": %d`, r.key, r.surname, r.amount)
		if s.serial {
			object += fmt.Sprintf(`, "AD": %d`, r.serial)
		}
		if len(r.tags) > 0 {
			object += `, "AE": ["` + strings.Join(r.tags, `", "`) + `"]`
		}
		var weeks []string
		for _, hours := range r.hours {
			weeks = append(weeks, fmt.Sprintf(`{"AF": %d}`, hours))
		}
		if s.hours {
			object += `, "PA": [` + strings.Join(weeks, ", ") + `]`
		}
		objects = append(objects, object+"}")
	}
	return objects
}

type siteGenerator struct {
	*rand.Rand
	t            testing.TB
	dir          string
	report, ddms string // of many files each
}

func (g *siteGenerator) write(path string, data []byte) {
	path = filepath.Join(g.dir, filepath.FromSlash(path))
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		g.t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o600); err != nil {
		g.t.Fatal(err)
	}
}

func oneOf[T any](g *siteGenerator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *siteGenerator) records(s siteShape) (records []siteRecord, totals siteTotals) {
	for i := range 5 + g.IntN(40) {
		r := siteRecord{key: fmt.Sprint("K", 1000+i), surname: oneOf(g, "MÜLLER", "OKEFORD", "DA SILVA", "LI"), amount: g.IntN(2_000_000) - 500_000, serial: i + 1}
		for k := 0; s.tags && k < i%4; k++ {
			r.tags = append(r.tags, oneOf(g, "ENG", "FRE", "X"))
		}
		for k := 0; s.hours && k < (i+1)%4; k++ {
			r.hours = append(r.hours, 1+g.IntN(60))
			totals.hours += int64(r.hours[k])
		}
		totals.records++
		totals.amounts += int64(r.amount)
		totals.tags += int64(len(r.tags))
		totals.umlauts += int64(strings.Count(r.surname, "Ü"))
		if s.serial {
			totals.serials += int64(r.serial)
		}
		records = append(records, r)
	}
	return records, totals
}

// unload returns records in some form, and an extension that suits it.
func (g *siteGenerator) unload(s siteShape, records []siteRecord) (data []byte, extension string) {
	form := rawForm{order: oneOf[binary.AppendByteOrder](g, binary.LittleEndian, binary.BigEndian), wideCount: g.IntN(4) == 0, userISN: g.IntN(4) == 0}
	switch g.IntN(10) {
	case 0:
		return siteCSV(s, records, oneOf(g, ",", ";", "|")), oneOf(g, ".csv", ".CSV", ".txt", ".dat")
	case 1:
		return []byte("[\n" + strings.Join(siteObjects(s, records), ",\n") + "\n]\n"), ".json"
	case 2:
		return []byte(strings.Join(siteObjects(s, records), "\n") + "\n"), oneOf(g, ".jsonl", ".txt")
	case 3:
		return []byte("- " + strings.Join(siteObjects(s, records), "\n- ") + "\n"), ".yaml"
	case 4, 5, 6:
		form.structure, form.page, form.order = oneOf(g, "rdw", "vb", "fixed"), charmap.CodePage037, binary.BigEndian
	default:
		form.structure = oneOf(g, "elength", "ilength", "e4length", "i4length", "newline", "fixed")
		form.page = oneOf(g, nil, charmap.ISO8859_1)
	}
	data, extension = form.file(s, records), oneOf(g, ".raw", ".DAT", ".bin", ".unl", "")
	if g.IntN(6) > 0 {
		return data, extension
	}
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write(data); err != nil || w.Close() != nil {
		g.t.Fatal("gzip failed")
	}
	return zipped.Bytes(), extension + ".gz"
}

// fdtText returns the FDT of a shape in some form.
func (g *siteGenerator) fdtText(s siteShape) []byte {
	switch g.IntN(4) {
	case 0:
		return []byte(s.listing())
	case 1:
		return []byte(s.fdt(func(d string) string { return "ADACMP FNDEF='" + d + "'" }))
	case 2:
		cards := strings.ReplaceAll(s.fdt(func(d string) string { return fmt.Sprintf("%-80s", "ADACMP FNDEF='"+d+"'") }), "\n", "")
		data, _ := charmap.CodePage037.NewEncoder().Bytes([]byte(cards))
		return data
	}
	return []byte(s.fdt(func(d string) string { return d }))
}

// add writes a file of the site, with one of the habits of naming.
func (g *siteGenerator) add(index int) siteFile {
	words := strings.Fields("STAFF CLIENT ORDER STOCK LEDGER ROUTE CLAIM POLICY TARIFF VESSEL DEPOT PERMIT LOAN BRANCH PARCEL")
	name := words[index%len(words)] // some names are parts of others
	if index >= len(words) {
		name += "-" + words[index/len(words)%len(words)]
	}
	number, lower := 300-index, strings.ToLower(strings.ReplaceAll(name, "-", "_"))
	habit, s := g.IntN(siteHabits), siteShape{g.IntN(2) == 0, g.IntN(2) == 0, g.IntN(2) == 0}
	if habit == 8 {
		s.tags, s.hours = false, false
	}
	records, totals := g.records(s)
	data, extension := g.unload(s, records)
	file := siteFile{number, name, totals}
	switch habit {
	case 0: // the same base name, and no number anywhere
		g.write(lower+".fdt", g.fdtText(s))
		g.write(lower+extension, data)
		file.number = 0
	case 1: // the unload by number, the FDT by name, and a DDM that has both
		g.write("defs/"+lower+".fdt.txt", g.fdtText(s))
		g.write("natural/"+name+".NSD", []byte(s.ddm(name, number)))
		g.write(fmt.Sprintf("data/FILE%03d%s", number, extension), data)
	case 2: // the other way round, under a data set's name
		g.write(fmt.Sprintf("defs/F%d.TXT", number), g.fdtText(s))
		g.ddms += s.ddm(name, number)
		g.write(fmt.Sprintf("data/PROD.%s.D240131%s", name, extension), data)
	case 3: // a whole report
		g.report += fmt.Sprintf("\n**********************************\n* File %4d (%-16s) *\n**********************************\n\n%s", number, name, s.listing())
		g.write(fmt.Sprintf("data/DB007.F%05d%s", number, extension), data)
		file.name = fmt.Sprintf("DB007.F%05d", number)
	case 4: // a folder for the file
		g.write("by-name/"+lower+"/layout.txt", g.fdtText(s))
		g.write("by-name/"+lower+"/data"+extension, data)
		file.number = 0
	case 5: // parameters that give the number
		g.write("fdu/"+lower+".fdt", g.fdtText(s))
		g.write("fdu/"+lower+".fdu", fmt.Appendf(nil, "file = %d\nname = %s\nmaxisn = 1000\n", number, name))
		g.write("data/"+lower+extension, data)
	case 6: // a DDM alone, and a date in the name
		g.write(fmt.Sprintf("natural/V%d.NSD", index), []byte(s.ddm(name, number)))
		g.write("data/"+lower+"_2024-01-31"+extension, data)
	case 7: // parts
		g.write(fmt.Sprintf("parts/%03d_%s.fdt", number, lower), g.fdtText(s))
		g.write("natural/"+name+".NSD", []byte(s.ddm(name, number)))
		form := rawForm{structure: "elength", order: binary.LittleEndian}
		g.write(fmt.Sprintf("parts/%03d_%s.part1.raw", number, lower), form.file(s, records[:3]))
		g.write(fmt.Sprintf("parts/%03d_%s.part2.raw", number, lower), form.file(s, records[3:]))
	case 8: // a program's output
		g.write("cobol/"+name+".cpy", []byte(s.copybook()))
		form := rawForm{structure: oneOf(g, "fixed", "rdw"), page: charmap.CodePage037, order: binary.BigEndian}
		g.write("cobol/"+name+".dat", form.file(s, records))
		file.number = 0
	}
	return file
}

// siteHabits is the number of cases in add.
const siteHabits = 9

// generateSite writes a site of some files into a folder.
func generateSite(t testing.TB, dir string, seed uint64, n int) (files []siteFile) {
	g := &siteGenerator{Rand: rand.New(rand.NewPCG(seed, 0)), t: t, dir: dir}
	for i := range n {
		files = append(files, g.add(i))
	}
	if g.report != "" {
		g.write("adarep.txt", []byte(g.report))
	}
	if g.ddms != "" {
		g.write("natural/all-ddms.lst", []byte(g.ddms))
	}
	return files
}
