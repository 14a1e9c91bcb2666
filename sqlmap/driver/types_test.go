package driver_test

import (
	"bytes"
	"testing"
	"time"
)

func TestGoValuesKeepWhatTheirColumnsHold(t *testing.T) {
	db := open(t, ":memory:")
	db.SetMaxOpenConns(1)
	must(db.Exec("SET TIME ZONE 'America/New_York'"))
	must(db.Exec("CREATE TABLE v (b BYTEA, u UUID, z TIMESTAMPTZ, clock TIMESTAMP, i INTERVAL, n BINARY(16), s TEXT, said TEXT)"))
	const id = "00000000-0000-0000-0000-000000000001"
	for _, c := range []struct {
		data   []byte
		id     any
		moment time.Time
	}{
		{[]byte{0, 1}, id, time.Date(2024, 7, 1, 12, 0, 0, 0, time.FixedZone("", 2*3600))},
		{[]byte{}, append(make([]byte, 15), 1), time.Time{}},
	} {
		must(db.Exec("INSERT INTO v VALUES ($1, $2, $3, $3, $4, $1, $5, $3)", c.data, c.id, c.moment, 90*time.Minute, []byte("abc")))
		var data []byte
		var instant time.Time
		err := db.QueryRow("SELECT b, z FROM v WHERE b = ? AND z = ? AND u = ?", c.data, c.moment, c.id).Scan(&data, &instant)
		if err != nil || data == nil || !bytes.Equal(data, c.data) || !instant.Equal(c.moment) {
			t.Errorf("%x at %s comes back as %x at %s: %v", c.data, c.moment, data, instant, err)
		}
	}
	expect(t, db.QueryRow("SELECT concat_ws('|', u, z, clock, i, n + 0, s, said) FROM v WHERE n = ?", []byte{0, 0, 1}),
		id+"|2024-07-01 06:00:00-04|2024-07-01 12:00:00|01:30:00|1|abc|2024-07-01 12:00:00")
}
