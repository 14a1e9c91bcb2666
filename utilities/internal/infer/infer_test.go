package infer

import (
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/utilities/format"
)

func TestTypes(t *testing.T) {
	const text = "VARCHAR(253)"
	comma, dayFirst := format.TextOptions{Decimal: format.DecimalComma}, format.TextOptions{DateOrder: format.DayFirst}
	for _, c := range []struct {
		cells, want string
		options     format.TextOptions
	}{
		{cells: "1|-20||0", want: "INTEGER"},
		{cells: "1|2147483648", want: "BIGINT"},
		{cells: "9223372036854775808", want: "DECIMAL(29,0)"},
		{cells: "0.5|12|1.125", want: "DECIMAL(18,3)"},
		{cells: "1234567890123456.5|0.12345678901234", want: text},
		{cells: "1,029|2,5", want: "DECIMAL(18,3)"},
		{cells: "1,029|2,500", want: text},
		{cells: "1,5|2.5", want: text},
		{cells: "1.234,50|7", want: "DECIMAL(18,2)", options: comma},
		{cells: "1.5", want: text, options: comma},
		{cells: "012,5", want: text, options: comma},
		{cells: "12|007", want: text},
		{cells: "00.5", want: text},
		{cells: "+4930123", want: text},
		{cells: "-0", want: text},
		{cells: "1E5", want: text},
		{cells: "192.168.100.200", want: text},
		{cells: "20240229", want: "INTEGER"},
		{cells: "TRUE|false", want: "BOOLEAN"},
		{cells: "Y|N", want: text},
		{cells: "2024-02-29|31.12.1999", want: "DATE"},
		{cells: "2024-02-29|2023-02-29", want: text},
		{cells: "2024-02-29|5", want: text},
		{cells: "2024-02-29|2024-02-29T10:00:00.123456", want: "TIMESTAMP"},
		{cells: "2024-02-29T10:00:00.1234567", want: text},
		{cells: "2024-02-29T10:00:00+01:00", want: text},
		{cells: "13/04/1998", want: text},
		{cells: "03/04/1998", want: "DATE", options: dayFirst},
		{cells: "23:59:59", want: "TIME"},
		{cells: "25:00:00", want: text},
		{cells: "|", want: text},
		{cells: strings.Repeat("é", 254), want: "TEXT"},
	} {
		table := NewTable(1, c.options)
		for cell := range strings.SplitSeq(c.cells, "|") {
			table.Add(0, []byte(cell))
		}
		if got := table.Types()[0]; got != c.want {
			t.Errorf("%.60s: got %s, want %s", c.cells, got, c.want)
		}
	}
}

func TestNames(t *testing.T) {
	got := Names([]string{"Unit Price ($)", "", "unit-price", `x"); DROP`, "Größe"})
	if want := []string{"unit_price", "column_2", "unit_price_2", "x_drop", "größe"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestDoubts(t *testing.T) {
	for cells, want := range map[string]string{
		"1.5|n/a|7":             `"n/a"`,
		"12.50|1,234.50":        `"1,234.50"`,
		"$5|$6.50":              `"$5"`,
		"03/04/1998|13/04/1998": `"03/04/1998"`,
		"12|007":                "",
		"+4930123|+4930124":     "",
		"Ann|Bob|5":             "",
		"1|2":                   "",
	} {
		table := NewTable(1, format.TextOptions{})
		for cell := range strings.SplitSeq(cells, "|") {
			table.Add(0, []byte(cell))
		}
		if got := strings.Join(table.Doubts([]string{"c"}), ""); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %s", cells, got, want)
		}
	}
}
