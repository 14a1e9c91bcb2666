package tooltest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	// aboutTheServer matches the answers that two servers need not share. Here no table has a row type.
	aboutTheServer = regexp.MustCompile(`^get(Catalogs|Connection|URL|Database(Minor|Product)Version|MaxColumnsInIndex|SQLKeywords|Schemas\[\]|TypeInfo|UDTs)`)
	// incidentals matches OIDs, statistics, the database's name and the description of a built-in function.
	incidentals = regexp.MustCompile(` (specific_name|cardinality|pages|function_cat)=\S+| remarks=capitalize each word`)
)

func TestJDBCMetadata(t *testing.T) {
	java, jar := needProgram(t, "java"), needFile(t, "the PostgreSQL JDBC driver", "/usr/share/java/postgresql.jar")
	ours, theirs := startTwins(t)
	url := func(s *server) string {
		return fmt.Sprintf("jdbc:postgresql://%s:%s/%s?user=%s&password=%s", s.host, s.port, s.database, s.user, s.password)
	}
	output := ours.run(t, "", java, "-XX:TieredStopAtLevel=1", "-Duser.timezone=UTC", "-cp", jar, "testdata/Metadata.java", url(ours), url(theirs))
	got, want, _ := strings.Cut(output, "end of server\n")

	for line := range strings.Lines(output) {
		if strings.Contains(line, "FAILED") {
			t.Error(line)
		}
	}
	shared := func(output string) []string {
		lines := strings.Split(incidentals.ReplaceAllString(strings.TrimSuffix(output, "end of server\n"), ""), "\n")
		return slices.DeleteFunc(lines, aboutTheServer.MatchString)
	}
	expectSameLines(t, "JDBC", shared(got), shared(want))
	for line := range strings.Lines(got) {
		if strings.HasPrefix(line, "getTypeInfo") && !strings.Contains(want, line) {
			t.Errorf("PostgreSQL lacks %s", line)
		}
	}
	expectParts(t, got, "table_cat=inverta", "getSchemas[] table_schem=shop", "type_name=timestamptz data_type=93",
		"fktable_name=staff_bonus fkcolumn_name=income_seqno", "index_name=item_made type=3 ordinal_position=1 column_name=made asc_or_desc=D",
		"parcel id=1 weight=99.500", "parcel no rows", "desk desk=W-1 salary=4321.50", "sum of ISNs 500500")
}
