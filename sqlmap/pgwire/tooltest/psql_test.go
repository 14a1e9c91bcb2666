package tooltest

import (
	"strings"
	"testing"
)

// shopSchema has one of each kind of thing that the catalog shows.
const shopSchema = `
CREATE SCHEMA shop;
CREATE TABLE shop.maker (
	id integer PRIMARY KEY, name varchar(20) NOT NULL DEFAULT 'it''s' UNIQUE, since date DEFAULT '2001-02-03',
	"Order" char(3), good boolean DEFAULT true);
CREATE TABLE shop.item (
	id bigint PRIMARY KEY, maker integer REFERENCES shop.maker ON DELETE CASCADE, price numeric(9,2) DEFAULT 0 CHECK (price IS NOT NULL),
	made timestamp(3) DEFAULT current_timestamp, note text, weight double precision);
CREATE INDEX item_made ON shop.item (made DESC, maker);
CREATE UNIQUE INDEX item_weight ON shop.item (weight);
CREATE SEQUENCE shop.ticket START 100 INCREMENT 5;
CREATE TABLE shop.sale (
	id serial PRIMARY KEY, line bigint GENERATED ALWAYS AS IDENTITY, ticket bigint DEFAULT nextval('shop.ticket'),
	item bigint REFERENCES shop.item DEFERRABLE INITIALLY DEFERRED, token uuid, at timestamptz, took interval, wide numeric(38,2));
CREATE UNIQUE INDEX sale_open ON shop.sale (token) WHERE at IS NULL;
SET search_path = shop;
CREATE VIEW cheap (number, euros) AS SELECT id, price FROM item WHERE price < 5;
CREATE VIEW a_few AS SELECT * FROM cheap WHERE number < 3;
RESET search_path;
CREATE USER clerk;
GRANT SELECT, INSERT ON shop.item TO clerk;
GRANT UPDATE (name) ON shop.maker TO clerk;
COMMENT ON TABLE shop.item IS 'What is sold';
COMMENT ON COLUMN shop.item.price IS 'In euros';
INSERT INTO shop.maker (id, "Order") VALUES (1, 'a');
INSERT INTO shop.item VALUES (1, 1, 4.5, '2020-01-01 10:00:00.25', E'two\nlines \\ and a\ttab, ü', 0.1), (2, NULL, -7, NULL, '', NULL);
INSERT INTO shop.sale (item, token, at, took, wide)
	VALUES (1, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '2020-01-01 10:00+02', '1 year 3 days 04:05', 123456789012345678901234567890123456.78);`

func psql(t *testing.T, s *server, commands string) string {
	t.Helper()
	return s.run(t, commands, needProgram(t, "psql"), "--no-psqlrc", "--no-align", "--set=ON_ERROR_STOP=1")
}

func TestPsqlDescribes(t *testing.T) {
	ours, theirs := startInverta(t, ""), startPostgreSQL(t)
	ours.query(t, shopSchema)
	theirs.query(t, shopSchema)

	for _, command := range []string{
		`\d shop.*`, `\d+ shop.item`, `\d+ shop.maker`, `\d+ shop.item_made`, `\dtvis shop.*`, `\dp shop.*`, `\dn shop`, `\du clerk`,
		`\dA btree`, `\dAc btree date`, `\db pg_default`,
	} {
		want := strings.ReplaceAll(psql(t, theirs, command), theirs.user, ours.user)
		if got := psql(t, ours, command); got != want {
			t.Errorf("%s gives\n%s\nand PostgreSQL\n%s", command, got, want)
		}
	}

	expectParts(t, psql(t, ours, `\d+ staff_income`+"\n"+`\dt+ staff`+"\n"+`\sv shop.cheap`+"\n"+`\df upper`+"\n"+`\dconfig work_mem`),
		"FOREIGN KEY (isn) REFERENCES staff(isn)", " kB|", "CREATE OR REPLACE VIEW shop.cheap AS", "FROM shop.item WHERE price < 5",
		"pg_catalog|upper|text|text|func", "work_mem|")

	var all strings.Builder
	for name := range strings.FieldsSeq(`d da dA dAc dAf dAo dAp db dc dconfig dC dd ddp dD dE des det deu dew df dF dFd dFp dFt dg di dl dL dm dn
		do dO dp dP dPi dPt drds dRp dRs ds dt dT du dv dx dX dy l z`) {
		all.WriteString(`\` + name + "\n" + `\` + name + "+\n")
	}
	all.WriteString(`\dS+` + "\n" + `\dfS+` + "\n" + `\dTS+` + "\n" + `\d pg_type`)
	// psql takes it for a failure to find nothing, so only the server's errors count.
	output := ours.run(t, all.String(), needProgram(t, "psql"), "--no-psqlrc", "--no-align")
	for line := range strings.Lines(output) {
		if strings.Contains(line, "ERROR:") {
			t.Error(line)
		}
	}
	expectParts(t, output, "view dba_schema.files", `Table "pg_catalog.pg_type"`)
}
