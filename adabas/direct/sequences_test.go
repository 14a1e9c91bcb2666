package direct_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
	"github.com/invertadb/inverta/internal/nucleus"
)

var seq = direct.ID("SEQ")

// byAge is L3 along AD, whose list is 020 (ISNs 2 and 4), 030 (1) and 040 (3).
func byAge(option byte, search, value string) call {
	return call{Command: "L3", CommandID: seq, Option2: option, Additions1: "AD", Format: "AA.", Search: search, Value: []byte(value)}
}

// steps runs some calls, and checks the ISN of each; 0 is the end.
func (u user) steps(what string, want string, calls ...call) {
	u.Helper()
	var got []adabas.ISN
	for _, c := range calls {
		c.File = 1
		if err := u.Call(u.Context(), &c); err != nil && c.Response != direct.EndOfFile {
			u.Errorf("%s: %v", what, err)
		}
		if c.Response != 0 {
			c.ISN = 0
		}
		got = append(got, c.ISN)
	}
	u.expect(what, got, want)
}

func (u user) setAge(id adabas.ISN, age string) {
	u.Helper()
	u.do(0, call{Command: "A1", Option1: 'H', ISN: id, Format: "AD.", Record: []byte(age)})
}

func with(c call, change func(*call)) call {
	change(&c)
	return c
}

func TestLogicalSequencesStartAnewAndTurn(t *testing.T) {
	u := crew(t)
	up, down, blank := byAge('A', "AD.", "030"), byAge('D', "AD.", "030"), byAge(0, "", "")
	after := func(c call, id adabas.ISN) call { return with(c, func(c *call) { c.ISN = id }) }
	byKey := with(byAge('V', "AA.", "K004"), func(c *call) { c.Additions1 = "AA" })
	young := byAge('A', "AD,S,AD.", "020030")
	for _, c := range []struct {
		what, want string
		calls      []call
	}{
		{"a new value", "[1 2 4 3 0]", []call{up, byAge('V', "AD.", "010"), blank, byAge('V', "AD.", "031"), blank}},
		{"a new descriptor", "[1 4 0]", []call{up, byKey, byKey}},
		{"turning beyond the start", "[1 3 1 4 2 4]", []call{up, up, down, down, blank, up}},
		{"turning within a range", "[2 4 2 0]", []call{young, young, with(young, func(c *call) { c.Option2 = 'D' }), blank}},
		{"a start ISN", "[4 1]", []call{after(byAge('V', "AD.", "020"), 2), blank}},
		{"a start ISN downward", "[2 0]", []call{after(byAge('D', "AD.", "020"), 4), blank}},
		{"a start ISN without its value", "[2]", []call{after(byAge('V', "AD.", "019"), 3)}},
		{"a start ISN left over", "[3 2]", []call{byAge('V', "AD.", "040"), after(byAge('V', "AD.", "020"), 3)}},
	} {
		u.steps(c.what, c.want, c.calls...)
		u.do(0, call{Command: "RC"})
	}
}

func TestMarkedSequences(t *testing.T) {
	u := newUser(t, crew(t).store, direct.Options{MarkSequences: true})
	c := u.do(0, byAge('V', "AD.", "020"))
	c.Search, c.Value = "AA.", []byte("another command's")
	u.steps("with the mark", "[4 1]", *c, *c)
	u.steps("without it", "[2 2]", byAge('V', "AD.", "020"), byAge('V', "AD.", "020"))
	u.do(0, call{Command: "RC"})
	all := with(byAge('A', "", ""), func(c *call) { c.Option1 = 'M' })
	u.steps("a second multifetch of all", "[2 2]", all, all)
}

func TestLogicalSequencesSeeChanges(t *testing.T) {
	for _, own := range []bool{false, true} {
		u := crew(t)
		writer := u
		if !own {
			writer = newUser(t, u.store, direct.Options{})
		}
		next := with(byAge('A', "AD,S,AD.", "020020"), func(c *call) { c.Command = "L6" })
		u.steps("the first", "[2]", next)
		writer.setAge(4, "099")
		writer.setAge(3, "020")
		writer.do(0, call{Command: "N1", Format: "AA,AD.", Record: []byte("K005020")})
		if !own {
			writer.do(0, call{Command: "ET"})
		}
		u.steps(fmt.Sprint("the rest; own changes: ", own), "[3 5 0]", next, next, next)
		if !own {
			writer.do(0, call{Command: "HI", Option1: 'R', ISN: 4})
		}
	}
	u := crew(t)
	u.setAge(4, "099")
	u.steps("before BT", "[2]", byAge('A', "", ""))
	u.do(0, call{Command: "BT"})
	u.steps("after BT", "[4]", byAge('A', "", ""))
}

func TestRecordsThatChangeDuringTheWaitAreLeftOut(t *testing.T) {
	for _, command := range []string{"L6", "S4"} {
		u := crew(t)
		writer := newUser(t, u.store, direct.Options{})
		writer.setAge(2, "099")
		done := make(chan struct{})
		go func() {
			defer close(done)
			u.steps(command, "[4]", with(byAge('A', "AD.", "020"), func(c *call) { c.Command = command }))
		}()
		for (*nucleus.Nucleus)(u.store).Activity().Waiting == 0 {
			time.Sleep(time.Millisecond)
		}
		writer.do(0, call{Command: "ET"})
		<-done
		writer.do(0, call{Command: "HI", Option1: 'R', ISN: 2})
		writer.do(145, call{Command: "HI", Option1: 'R', ISN: 4})
	}
}

func TestHistograms(t *testing.T) {
	u := crew(t)
	entries := func(options string, search, value string) (got []string) {
		for _, option := range []byte(options) {
			c := call{Command: "L9", File: 1, CommandID: seq, Option2: option, Format: "PB.", Search: search, Value: []byte(value)}
			if u.Call(t.Context(), &c) == nil {
				got = append(got, fmt.Sprintf("%s/%d:%d", c.Record, c.ISN, c.ISNQuantity))
			}
		}
		u.do(0, call{Command: "RC"})
		return got
	}
	u.expect("upward", entries("AAAAA", "", ""), "[10/1:1 20/1:1 20/2:1 30/1:1]")
	u.expect("turning", entries("AAADDD", "", ""), "[10/1:1 20/1:1 20/2:1 20/1:1 10/1:1]")
	u.expect("one occurrence", entries("AA", "PB2.", "00"), "[20/2:1]")
	u.do(0, call{Command: "A1", Option1: 'H', ISN: 2, Format: "PB1-3.", Record: []byte("002020")})
	u.expect("own changes", entries("DDDD", "PB.", "20"), "[20/3:1 20/2:2 10/1:1]")
	u.expect("option I", string(u.do(0, call{Command: "L9", CommandID: seq, Option2: 'I', Format: "AD."}).Record), "020\x02\x00\x00\x00\x04\x00\x00\x00")
}

func TestReadingAsFarAsAnISN(t *testing.T) {
	u := crew(t)
	u.do(0, call{Command: "E1", ISN: 2})
	read := func(option byte, from adabas.ISN, to int) call {
		return call{Command: "L1", Option2: option, ISN: from, ISNQuantity: to, Format: "AA."}
	}
	u.steps("K", "[3 0 0]", read('K', 2, 4), read('K', 2, 2), read('K', 4, 3))
	u.steps("J", "[1 0 4 0]", read('J', 2, 0), read('J', 2, 2), read('J', 99, 3), read('J', 0, 0))
	u.expect("multifetch", string(u.do(0, with(read('K', 1, 3), func(c *call) { c.Option1 = 'M' })).Record), "K001K003")
	u.steps("F as option 1", "[5]", call{Command: "L1", Option1: 'F'})
}

func TestPagingThroughLists(t *testing.T) {
	u := crew(t)
	search := call{Command: "S1", CommandID: seq, Search: "AD,LE.", Value: []byte("030"), ISNSize: 1}
	u.steps("S1", "[1 2 4]", search, search, search)
	u.do(0, call{Command: "S1", CommandID: direct.ID("ALL"), Option1: 'H', Search: "AD,GE.", Value: []byte("000")})
	both := call{Command: "S8", CommandID: direct.ID("S8"), Option2: 'D', Additions1: "ALL ALL ", ISNSize: 3}
	u.steps("S8", "[1 4]", both, both)
	sorted := call{Command: "S9", CommandID: direct.ID("S9"), Additions1: "AD", Additions4: direct.ID("ALL"), ISNSize: 2}
	u.steps("S9", "[2 1]", sorted, sorted)

	search.Format = "AA."
	u.steps("S1 with a record", "[1]", search)
	u.do(0, call{Command: "E1", ISN: 2})
	u.expect("the record after a deleted one", string(u.do(0, search).Record), "K004")
}

func TestReleasingOneKindOfID(t *testing.T) {
	for option, want := range map[byte]string{0: "[21 21 1]", 'F': "[0 0 2]", 'S': "[0 0 1]", 'I': "[21 21 2]", 'X': "[0 21 2]"} {
		u := crew(t)
		whole, rest := direct.ID("ALL"), direct.ID("REST")
		u.do(0, call{Command: "S1", CommandID: whole, Option1: 'H', Search: "AD.", Value: []byte("020")})
		u.do(0, call{Command: "S1", CommandID: rest, Search: "AD.", Value: []byte("020")})
		scan := call{Command: "L2", CommandID: seq, Format: "."}
		u.do(0, scan)
		u.do(0, call{Command: "RC", Option1: option})
		var got []int
		for _, id := range []direct.CommandID{whole, rest} {
			c := call{Command: "L1", File: 1, CommandID: id, Option2: 'N', Format: "."}
			_ = u.Call(t.Context(), &c)
			got = append(got, int(c.Response))
		}
		u.expect(fmt.Sprintf("RC %q", option), append(got, int(u.do(0, scan).ISN)), want)
	}
}

func TestTheSameStartAtTheSecondCall(t *testing.T) {
	u := newUser(t, crew(t).store, direct.Options{MarkSequences: true})
	fresh := byAge('V', "AD.", "020")
	u.steps("new control blocks", "[2 4]", fresh, fresh)
	u.do(0, call{Command: "RC"})
	kept := with(fresh, func(c *call) { c.Reused = true })
	u.steps("a kept one", "[2 2 2]", kept, kept, kept)
}

func TestASearchThatSavesNothingLeavesItsID(t *testing.T) {
	u := crew(t)
	all := call{Command: "S1", CommandID: seq, Search: "AD.", Value: []byte("020"), ISNSize: 2}
	none := with(all, func(c *call) { c.Value = []byte("999") })
	next := byAge('A', "", "")
	u.steps("L3 among searches", "[2 2 0 4 2 1]", all, next, none, next, all, next)
	u.do(0, call{Command: "RC"})
	one := with(all, func(c *call) { c.ISNSize = 1 })
	u.steps("L2 after the last page", "[2 4 1]", one, one, call{Command: "L2", CommandID: seq, Format: "."})
}
