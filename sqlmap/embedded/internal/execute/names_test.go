package execute

import (
	"strings"
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

func (p program) expectNumber(want, text string) {
	p.Helper()
	n := zoned(strings.Repeat("0", len(want)))
	if p.expect("00000", text, n); string(n.Data) != want {
		p.Errorf("%s: got %s, want %s", text, n.Data, want)
	}
}

func (p program) createNumbers() {
	p.expect("00000", "CREATE TABLE t (n INTEGER)")
	p.expect("00000", "COMMIT")
	p.expect("00000", "INSERT INTO t VALUES (1), (2), (3)")
}

func TestEachUnitHasItsOwnCursors(t *testing.T) {
	for mode, undeclared := range map[string]sqlerr.State{"ADABAS": "24000", "IDMS": "42504"} {
		bothWays(t, mode, func(p program) {
			p.createNumbers()
			p.expect("00000", "UNIT a c; DECLARE c CURSOR FOR SELECT n FROM t FOR UPDATE; OPEN c")
			p.expectNumber("1", "UNIT a c; FETCH c INTO :1")
			if s := p.expect(undeclared, "UNIT b c; CLOSE C"); !strings.Contains(s.Message, "cursor c") {
				p.Errorf("the message is %q", s.Message)
			}
			p.expect("00000", "UNIT b c s; PREPARE s FROM 'UPDATE t SET n = 9 WHERE CURRENT OF C -- not that of a'")
			p.expect("00000", "UNIT b c; DECLARE c CURSOR FOR SELECT n FROM t WHERE n > 1 FOR UPDATE; OPEN c")
			p.expectNumber("2", "UNIT b c; FETCH c INTO :1")
			p.expectNumber("3", "UNIT neither; FETCH c INTO :1")
			p.expect("00000", "UNIT b s; EXECUTE s")
			p.expectNumber("12", "SELECT SUM(n) INTO :1 FROM t")
			p.expect("00000", "UNIT b c s; EXECUTE IMMEDIATE :1", fixed("delete from t where current of c"))
			p.expect("00000", "UNIT b; CLOSE :1", fixed("C"))
			p.expectNumber("2", "UNIT a c; FETCH c INTO :1")
			p.expectNumber("3", "SELECT SUM(n) INTO :1 FROM t")
		})
	}
}

func TestEachUnitHasItsOwnStatements(t *testing.T) {
	bothWays(t, "IDMS", func(p program) {
		p.createNumbers()
		p.expect("00000", "UNIT a s; PREPARE s FROM 'UPDATE t SET n = n + 1'")
		p.expect("00000", "UNIT b s; PREPARE s FROM 'SELECT MAX(n) FROM t'")
		p.expect("00000", "UNIT a s; EXECUTE s")
		p.expect("00000", "UNIT b c s; DECLARE c CURSOR FOR s; OPEN c")
		p.expectNumber("4", "UNIT b c; FETCH c INTO :1")

		for prepare, name := range map[string]Host{"GLOBAL :1": fixed("g"), ":1": fixed("        ")} {
			p.expect("00000", "UNIT a; PREPARE "+prepare+" FROM 'DELETE FROM t'", name)
			p.expect("00000", "UNIT b; PREPARE "+prepare+" FROM 'DELETE FROM t WHERE n = 0'", name)
			p.expect("02000", "UNIT a; EXECUTE "+prepare, name)
		}
	})
}

// A program that goes on after a failed PREPARE must not run the statement before.
func TestFailedPrepareLeavesNoStatement(t *testing.T) {
	bothWays(t, "ADABAS", func(p program) {
		p.createNumbers()
		p.expect("00000", "PREPARE s FROM 'DELETE FROM t'")
		p.expect("42601", "PREPARE s FROM :1", fixed("DELETE FROM t WHERE"))
		p.expect("26000", "EXECUTE s")
		p.expect("00000", "PREPARE :1 FROM 'DELETE FROM t'", fixed("s"))
		p.expect("22021", "PREPARE :1 FROM :2", fixed("s"), fixed("\xFF"))
		p.expect("26000", "EXECUTE s")
		p.expectNumber("3", "SELECT COUNT(*) INTO :1 FROM t")
	})
}
