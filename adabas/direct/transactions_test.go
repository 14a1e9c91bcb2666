package direct_test

import (
	"context"
	"errors"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
)

// holdsSeen returns how others hold ISNs 1 to 4: "-" not at all, "S" shared, "X" exclusively.
func (u user) holdsSeen() string {
	probe, seen := newUser(u.TB, u.store, direct.Options{}), ""
	defer probe.Close()
	can := func(id adabas.ISN, option byte) bool {
		return probe.Call(u.Context(), &call{Command: "HI", File: 1, ISN: id, Option1: 'R', Option3: option}) == nil
	}
	for id := adabas.ISN(1); id <= 4; id++ {
		switch {
		case can(id, 0):
			seen += "-"
		case can(id, 'S'):
			seen += "S"
		default:
			seen += "X"
		}
	}
	return seen
}

func TestSharedHolds(t *testing.T) {
	u := crew(t)
	read := func(id adabas.ISN, option byte) call {
		return call{Command: "L4", ISN: id, Option3: option, Format: "AA."}
	}
	scan := func(name string) call {
		return call{Command: "L5", CommandID: direct.ID(name), Option3: 'Q', Format: "AA."}
	}
	listed := func(command string, option byte, id adabas.ISN) call {
		return call{Command: command, Option1: option, ISNs: []adabas.ISN{1, 1, id}}
	}
	for i, step := range []struct {
		call
		want string
	}{
		{read(1, 'C'), "----"},
		{read(1, 'S'), "S---"},
		{read(1, 'C'), "S---"},
		{read(2, 0), "SX--"},
		{read(2, 'S'), "SX--"},
		{call{Command: "HI", ISN: 1}, "XX--"},
		{call{Command: "RI", ISN: 2, Option3: 'S'}, "XS--"},
		{call{Command: "RI", Option3: 'S'}, "SS--"},
		{call{Command: "RI", ISN: 1}, "-S--"},
		{scan("A"), "SS--"},
		{scan("B"), "SS--"},
		{scan("A"), "SS--"},
		{scan("B"), "-S--"},
		{scan("A"), "-SS-"},
		{call{Command: "RC", CommandID: direct.ID("A")}, "-S--"},
		{scan("B"), "-SS-"},
		{call{Command: "A1", Option1: 'H', ISN: 3, Format: "AD.", Record: []byte("041")}, "-SX-"},
		{scan("B"), "-SXS"},
		{call{Command: "ET", Option3: 'H'}, "-SSS"},
		{read(1, 0), "XSSS"},
		{listed("ET", 'M', 2), "X-SS"},
		{listed("BT", 'P', 1), "X---"},
		{call{Command: "ET", Option1: 'M'}, "----"},
	} {
		u.do(0, step.call)
		if seen := u.holdsSeen(); seen != step.want {
			t.Errorf("after step %d, %s, the holds are %s, want %s", i+1, step.Command, seen, step.want)
		}
	}
	u.do(0, read(3, 'S'))
	u.expect("the committed change", u.read(3, "AD."), "041")
	u.do(144, call{Command: "A1", ISN: 3, Format: "AD.", Record: []byte("042")})
	u.do(24, call{Command: "ET", Option1: 'M', ISNs: []adabas.ISN{2, 1, 3}})
	u.do(20, read(1, 'Q'))
	u.do(0, call{Command: "RI", ISN: 3})
	u.do(113, call{Command: "HI", ISN: 99})
	u.expect("a transaction without holds", u.InTransaction(), false)
}

func TestSubtransactions(t *testing.T) {
	u := crew(t)
	mark := call{Command: "ET", Option1: 'S'}
	back := func(id byte) call { return call{Command: "BT", Option1: 'S', CommandID: direct.CommandID{id}} }
	setKey := func(id adabas.ISN, key string) {
		u.do(0, call{Command: "A1", Option1: 'H', ISN: id, Format: "AA.", Record: []byte(key)})
	}
	u.setAge(1, "031")
	u.expect("without OP", u.do(22, mark).Subcode, 19)
	u.do(0, call{Command: "BT"})

	u.do(0, call{Command: "OP", Option1: 'S'})
	for i, age := range []string{"032", "033"} {
		u.setAge(1, age)
		u.expect("the savepoint", u.do(0, mark).CommandID[0], i+1)
	}
	u.expect("what another sees", newUser(t, u.store, direct.Options{}).read(1, "AD."), "030")
	u.do(0, back(1))
	u.expect("back at 1", u.read(1, "AD."), "032")
	u.setAge(1, "034")
	u.do(2, back(2))
	u.expect("back at what is left of 2", u.read(1, "AD."), "032")
	u.do(21, back(9))
	u.do(0, back(0))
	u.expect("back at the start", u.read(1, "AD."), "030")

	setKey(1, "K002")
	setKey(2, "K001")
	u.do(0, mark)
	setKey(3, "K004")
	u.do(98, call{Command: "ET"})
	u.do(0, call{Command: "ET"})
	setKey(3, "K004")
	u.do(98, call{Command: "CL"})
	u.expect("the keys", u.all(call{Command: "L2", CommandID: seq, Format: "AA."}), "K002 K001 K003 K004")
}

func TestRestartData(t *testing.T) {
	u := crew(t)
	other := newUser(t, u.store, direct.Options{})
	u.do(0, call{Command: "OP", Additions1: "ANN"})
	other.do(48, call{Command: "OP", Additions1: "ANN"})
	u.do(0, call{Command: "ET", Option2: 'E', Record: []byte("step 1")})
	u.do(0, call{Command: "ET", Record: []byte("left over")})
	u.do(0, call{Command: "CL", Record: []byte("left over")})
	u.expect("OP", string(other.do(0, call{Command: "OP", Option2: 'E', Additions1: "ANN"}).Record), "step 1")
	u.expect("a short buffer", string(other.do(2, call{Command: "RE", RecordSize: 4}).Record), "step")

	u.do(0, call{Command: "ET", Option2: 'E', Record: []byte("no user's")})
	u.expect("without a user ID", string(u.do(0, call{Command: "RE"}).Record), "no user's")
	u.do(0, call{Command: "OP", Additions1: "BOB"})
	u.do(0, call{Command: "CL", Option2: 'E', Record: []byte("done")})
	u.expect("the first user", u.do(0, call{Command: "RE", Option1: 'A'}).Additions1, "ANN     ")
	u.expect("the others", u.all(call{Command: "RE", Option1: 'A'}), "done")
}

func TestOpening(t *testing.T) {
	u := crew(t)
	u.define(7, "1,AA,1,A")
	u.do(148, call{Command: "OP", Database: 222})
	u.do(148, call{Command: "ET", Database: 222})
	u.do(0, call{Command: "OP", Option1: 'R', Record: []byte("ACCESS=1-5,UPD=6-9,12.")})
	u.do(17, call{Command: "HI", ISN: 1})
	u.do(0, call{Command: "N1", File: 7, Format: "."})
	u.do(22, call{Command: "C3"})
	u.do(9, call{Command: "OP"})

	u.do(0, call{Command: "OP", Record: []byte("EXU=1-5.")})
	u.setAge(1, "031")
	u.do(0, call{Command: "C3"})
	u.expect("an exclusive file", u.holdsSeen(), "XXXX")
	u.expect("the statistics of CL", u.do(0, call{Command: "CL", ISNQuantity: 7}).ISNQuantity, 0)
	u.expect("after CL", u.holdsSeen()+u.read(1, "AD."), "----031")
}

func TestOptionsThatAreRefused(t *testing.T) {
	u := crew(t)
	u.setAge(1, "031")
	for _, c := range []call{
		{Command: "L1", Option1: 'Z'}, {Command: "L1", Option2: 'Z'}, {Command: "L4", Option3: 'Z'},
		{Command: "A1", Option2: 'T'}, {Command: "ET", Option1: 'Z'}, {Command: "BT", Option2: 'F'},
	} {
		c.ISN, c.Format = 1, "."
		u.do(34, c)
	}
	u.do(22, call{Command: "C5"})
	u.do(0, call{Command: "C1", Option1: 'F'})
	u.expect("the open change", u.read(1, "AD."), "031")
	u.do(0, call{Command: "ET", Option1: 'X', Option2: 'H'}) // left over from A1
}

func TestCallWithEndedContext(t *testing.T) {
	u := crew(t)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := u.Call(ended, &call{Command: "E1", File: 1, ISN: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("E1 gives %v", err)
	}
	if err := u.Call(ended, &call{Command: "L1", File: 1, ISN: 1, Format: "AA."}); err != nil {
		t.Errorf("L1 gives %v", err)
	}
	u.expect("the record", u.read(1, "AA."), "K001")
}

func TestARestartIsToldFromANormalEnd(t *testing.T) {
	u := crew(t)
	open := func() byte { return u.do(0, call{Command: "OP", Additions1: "ANN", CommandID: seq}).CommandID[0] }
	u.expect("the first session", open(), 0)
	u.do(0, call{Command: "ET", Option2: 'E', Record: []byte("step 1")})
	u.Close()
	u.expect("after a crash", open(), 1)
	u.do(0, call{Command: "CL"})
	read := u.do(0, call{Command: "RE", Option1: 'I', Additions1: "ANN"})
	u.expect("RE after CL", []any{read.CommandID[0], string(read.Record)}, "[0 step 1]")
	u.expect("after CL", open(), 0)
	u.expect("the next transaction", u.do(0, call{Command: "ET"}).CommandID[0], 3)
	u.Close()
	u.expect("after another crash", open(), 3)
}

func TestOpeningWithHoldsAlone(t *testing.T) {
	u := crew(t)
	u.do(0, call{Command: "HI", ISN: 1})
	u.do(0, call{Command: "OP"})
	u.expect("the holds", u.holdsSeen(), "----")
}
