package request

import (
	"fmt"
	"strings"
	"testing"
)

func (template Template) spell() (text string) {
	for _, part := range template {
		text += part.Text + part.Written.Text
		if part.Ref.Value > 0 {
			text += fmt.Sprint([]string{"value", "name", "new", "version", "value"}[part.Role], part.Ref)
		}
	}
	return strings.Join(strings.Fields(text), " ")
}

// Compiled programs hold these texts, so each must keep its meaning.
func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT ':1', a::int INTO :1 :2, :3 FROM t WHERE a = :4 INDICATOR :5": "SELECT ':1', a::int INTO :target1 :indicator1, :target2 :indicator2 FROM t WHERE a = value{4 5} to &{[{1 2} {3 0}] 0 0 false 0 0}",
		"SELECT * BULK (:1, :2) START :3 ROWS :4 FROM t":                      "SELECT * FROM t to &{[{1 0} {2 0}] 0 0 true 3 4}",
		"INSERT INTO bulk (a) BULK (:1 :2)":                                   "INSERT INTO bulk (a) from &{[{1 2}] 0 0 true 0 0}",
		"FETCH :1 USING DESCRIPTOR :2":                                        "FETCH name{1 0} to &{[] 2 0 false 0 0}",
		"FETCH ABSOLUTE :1 c":                                                 "FETCH ABSOLUTE value{1 0} c",
		"FETCH c BULK :1 ROWS :2 USING SQL DESCRIPTOR :3":                     "FETCH c to &{[] 3 1 true 0 2}",
		"DECLARE :1 CURSOR FOR :2; OPEN :3 USING :4, 5":                       "DECLARE new{1 0} CURSOR FOR name{2 0}; OPEN name{3 0} USING value{4 0}, 5",
		"EXECUTE MODULE :1 PROCEDURE 'p' VERSION :2 USING :3 DESCRIPTOR :4":   "EXECUTE MODULE value{1 0} PROCEDURE 'p' VERSION version{2 0} from &{[] 4 3 false 0 0}",
		"EXECUTE IMMEDIATE :1":                                                "EXECUTE IMMEDIATE value{1 0}",
		"PREPARE :1 INTO INPUT :2 FROM :3":                                    "PREPARE new{1 0} FROM value{3 0} DESCRIBE input name{1 0} in 2",
		"PREPARE GLOBAL 'S' FROM :1 DESCRIBE USING DESCRIPTOR :2":             "PREPARE 's' FROM value{1 0} DESCRIBE output 's' in 2",
		"DESCRIBE INPUT s USING DESCRIPTOR :1 OUTPUT USING DESCRIPTOR :2":     " DESCRIBE input s in 1 DESCRIBE output s in 2",
		"DELETE FROM t WHERE CURRENT OF GLOBAL :1":                            "DELETE FROM t WHERE CURRENT OF name{1 0}",
		"DESCRIBE s":                 "DESCRIBE needs a statement, and INTO or USING DESCRIPTOR with an SQLDA (SQLSTATE 42601)",
		"DESCRIBE s INTO :1, :2":     "a statement takes one SQLDA for OUTPUT and one for INPUT (SQLSTATE 42601)",
		"FETCH c INTO :1, x":         "expected a host variable, but found x (SQLSTATE 42601)",
		"OPEN c USING DESCRIPTOR":    "expected a host variable, but the statement ends (SQLSTATE 42601)",
		"INSERT INTO t BULK (:1) :2": "expected the end of the statement, but found a host variable (SQLSTATE 42601)",
	} {
		requests, err := Parse(text)
		var spelt []string
		for _, r := range requests {
			one := r.Statement.spell()
			if r.Source != nil {
				one += fmt.Sprint(" from ", r.Source)
			}
			if r.Target != nil {
				one += fmt.Sprint(" to ", r.Target)
			}
			for _, d := range r.Descriptions {
				one += fmt.Sprint(" ", d.Statement.spell(), " in ", d.Descriptor)
			}
			spelt = append(spelt, one)
		}
		got := strings.Join(spelt, "; ")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}
