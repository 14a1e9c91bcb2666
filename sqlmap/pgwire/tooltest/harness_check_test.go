package tooltest

import "testing"

func TestProgramsFindTheServer(t *testing.T) {
	psql := needProgram(t, "psql")
	onBoth(t, func(t *testing.T, s *server) {
		s.query(t, "CREATE TABLE buoys (name TEXT); INSERT INTO buoys VALUES ('north cardinal')")
		expectParts(t, s.run(t, "SELECT name FROM buoys", psql, "-XAt"), "north cardinal")
		if s.hasSamples {
			expectParts(t, s.query(t, "SELECT yacht_name FROM dba.yacht"), "Petrel")
		}
	})
}
