package adabas_test

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/invertadb/inverta/adabas"
)

const sailors = "1,AA,6,A ; ID%1,AB ; HOME%2,AC,9,A,NC ; TOWN%1,AD,3,A,MU,NU ; LANG%1,AE,8,U,NC,DT=E(DATE) ; BORN%1,AF,10,B%1,AG,8,G" +
	"%1,PA,PE ; PAY%2,PB,4,U,NU ; YEAR%2,PC,5,P,NU,MU ; BONUS SCALE=2"

func sailorBench(t *testing.T) bench {
	b := newBench(t, sailors)
	b.add(map[string]any{
		"id": `a"1`, "home": fields{"town": "Kiel"}, "lang": []string{"DEU", "ENG"}, "born": "1990-02-03", "AF": 258, "AG": math.Inf(-1),
		"pay": []fields{{"year": 2024, "bonus": []any{"12.5", 3}}},
	}, fields{"ID": "b", "LANG": []string{"FRA"}, "PAY": []map[string]any{{"YEAR": 2001}}})
	return b
}

func TestPrintingAndJSON(t *testing.T) {
	b := sailorBench(t)
	const text = `{"isn":1,"ID":"a\"1","HOME":{"TOWN":"Kiel"},"LANG":["DEU","ENG"],"BORN":"1990-02-03",` +
		`"AF":"0x00000000000000000102","AG":"-Infinity","PAY":[{"YEAR":2024,"BONUS":[12.50,3.00]}]}`
	b.expect(string(must(json.Marshal(b.read(1)))), text)
	b.expect(string(must(json.Marshal([]adabas.Value{b.read(2).Get("BORN"), b.read(2).Get("YEAR", 1)}))), "[null,2001]")
	b.expect(b.read(2), `{isn: 2, ID: "b", HOME: {TOWN: NULL}, LANG: ["FRA"], BORN: NULL, AF: 0x00, AG: 0, PAY: [{YEAR: 2001, BONUS: []}]}`)
	b.refuses(adabas.ErrInvalidField, second(json.Marshal(b.read(1).Get("NONE"))))

	copied := b.file.NewRecord()
	b.check(json.Unmarshal([]byte(text), copied))
	b.expect(string(must(json.Marshal(copied))), strings.Replace(text, `"isn":1,`, "", 1))
	b.check(copied.Set("ID", "\xdc\n"))
	b.expect(string(must(json.Marshal(copied.Get("ID")))), `"\udcdc\u000a"`)
	b.refuses(adabas.ErrConversion, json.Unmarshal(must(json.Marshal(copied)), copied))
	b.check(json.Unmarshal([]byte(`{"ID":"\ud83d\udc80","TOWN":"\\udc80"}`), copied))
	b.refuses(adabas.ErrInvalidCommand, json.Unmarshal([]byte(text), new(adabas.Record)))
}

func TestDecodingIntoMaps(t *testing.T) {
	b := sailorBench(t)
	var m map[string]any
	b.check(b.read(1).Decode(&m))
	pay := m["PAY"].([]map[string]any)[0]
	b.expect(fmt.Sprintf("%T %T %T %T %T %T", m["isn"], m["TOWN"], m["BORN"], m["AF"], pay["YEAR"], pay["BONUS"].([]any)[0]),
		"isn.ISN string time.Time []uint8 int64 decimal.Decimal")
	b.add(m)
	b.expect(strings.Replace(b.read(3).String(), "3", "1", 1), b.read(1).String())

	var named adabas.Fields
	b.check(b.read(2).Decode(&named))
	b.expect([]any{named["TOWN"], named["LANG"]}, "[<nil> [FRA]]")
	b.refuses(adabas.ErrInvalidField, second(b.file.RecordOf(fields{"HOME": fields{"ID": "x"}})))
	b.refuses(adabas.ErrInvalidField, second(b.file.RecordOf(fields{"PAY": 1})))
	b.refuses(adabas.ErrConversion, b.read(1).Decode(new(map[string]int)))
}

type Key struct{ ID string }

type home struct{ Town sql.NullString }

type tools struct{ Hammer int }

type chain struct {
	ID string
	*chain
	*tools
}

func TestDecodingThroughPointersAndNullTypes(t *testing.T) {
	type sailor struct {
		ISN int64
		*Key
		*home
		Lang []string
		Born sql.NullTime
		Pay  []*struct {
			Year  sql.Null[int]
			Bonus []sql.NullFloat64
		}
	}
	b := sailorBench(t)
	var s sailor
	var kept []sailor
	for id := range adabas.ISN(2) {
		b.check(b.read(id + 1).Decode(&s))
		kept = append(kept, s)
	}
	first := kept[0]
	b.expect([]any{first.ISN, first.ID, first.Town, first.Lang, first.Born.Time.Format(time.DateOnly), *first.Pay[0]},
		`[1 a"1 {Kiel true} [DEU ENG] 1990-02-03 {{2024 true} [{12.5 true} {3 true}]}]`)
	b.expect([]any{s.Town.Valid, s.Born.Valid, s.Lang}, "[false false [FRA]]")

	record := b.read(1)
	s.Key = nil
	b.check(record.Encode(s))
	b.expect([]any{record.Get("ID"), record.Get("TOWN"), record.Get("BORN"), record.Get("YEAR", 1)}, `[a"1 NULL NULL 2001]`)
	b.check(record.Encode(first))
	b.expect(record, b.read(1).String())

	var c chain
	b.check(b.read(2).Decode(&c))
	b.expect([]any{c.ID, c.chain, c.tools}, "[b <nil> <nil>]")
	b.refuses(adabas.ErrConversion, b.read(1).Decode(new(struct{ ID sql.NullInt64 })))
}

func TestLOBStreams(t *testing.T) {
	b := newBench(t, "1,AA,2,A%1,AN,2,U%1,LO,0,A,LB,NU,NB,NV,MU")
	b.add(fields{"AA": "x"})
	ctx, data := t.Context(), bytes.Repeat([]byte("\x00\xff lob "), 100_000)
	b.expect(must(b.session.WriteLOB(ctx, b.file, 1, "LO", bytes.NewReader(data), 1)), "700000")
	b.commit()
	stream := must(b.session.ReadLOB(ctx, b.file, 1, "LO", 1))

	broken := errors.New("broken")
	b.expect(second(b.session.WriteLOB(ctx, b.file, 1, "LO", io.MultiReader(strings.NewReader("half"), iotest.ErrReader(broken)), 1)), "broken")
	b.expect(must(b.session.ReadLOB(ctx, b.file, 1, "LO", 1)).Size(), "700000")
	b.refuses(adabas.ErrConversion, second(b.session.WriteLOB(ctx, b.file, 1, "AA", strings.NewReader("x         y"))))
	b.refuses(adabas.ErrInvalidField, second(b.session.ReadLOB(ctx, b.file, 1, "AN")))
	b.refuses(adabas.ErrNotFound, second(b.session.ReadLOB(ctx, b.file, 2, "AA")))
	b.expect(len(b.read(1).String()) < 300, "true")

	b.check(b.session.Delete(ctx, b.file, 1))
	b.commit()
	b.expect(bytes.Equal(must(io.ReadAll(stream)), data), "true")
}

func TestSharingAHold(t *testing.T) {
	b := sailorBench(t)
	other := b.another(adabas.Wait(0))
	b.expect(must(b.session.HoldShared(t.Context(), b.file, 2)).Get("ID"), "b")
	b.check(second(other.session.HoldShared(t.Context(), b.file, 2)))
	b.refuses(adabas.ErrRecordHeld, other.set(2, "ID", "c"))
	b.commit()
	b.check(other.set(2, "ID", "c"))
}

func TestChangesWithEndedContext(t *testing.T) {
	b := sailorBench(t)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	b.expect([]any{b.session.Delete(ended, b.file, 1), second(b.session.Store(ended, b.file.NewRecord())), b.session.InTransaction()},
		"[context canceled context canceled false]")
}
