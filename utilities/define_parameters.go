package utilities

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/isn"
)

// parameter is one of ADAFDU's: a keyword, perhaps with a value.
var parameter = lazy.Regexp(`^[\s,]*(\w+)\s*(?:[=:]\s*(\([^)]*\)|'[^']*'|[^\s,]+))?[\s,]*`)

// keptParameters describe the disks of Adabas. A file keeps them for its report.
var keptParameters = strings.Fields(`acrabn adam_key adam_overflow adam_parameter assopfac cipher contiguous datapfac dsrabn dssize
	ds_block_size lobfile nirabn nisize noadam nocipher pgm_refresh nopgm_refresh systemfile uirabn uisize record_spanning norecord_spanning`)

// readParameters reads the parameters of ADAFDU.
func (d *Definition) readParameters(text string) error {
	for number, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, ";")
		for strings.TrimSpace(line) != "" {
			match := parameter().FindStringSubmatch(line)
			if match == nil {
				return fmt.Errorf("line %d: %q is not a parameter such as maxisn = 1000", number+1, strings.TrimSpace(line))
			}
			if err := d.setParameter(strings.ToLower(match[1]), strings.Trim(match[2], "'")); err != nil {
				return fmt.Errorf("line %d: %w", number+1, err)
			}
			line, d.hasParameters = line[len(match[0]):], true
		}
	}
	return nil
}

func (d *Definition) setParameter(key, value string) error {
	numbers := map[string]func(uint64){
		"maxisn":  func(n uint64) { d.file.MaxISN = isn.ISN(n) },
		"syfmax":  func(n uint64) { d.file.SystemFieldMax = int(n) },
		"maxrecl": func(n uint64) { d.file.MaxRecordLength = int(n) },
		"file":    func(n uint64) { d.file.Number = int(n) },
		"dbid":    func(n uint64) { d.file.Database = int(n) }, // only listed: the call names the database
	}
	switch {
	case numbers[key] != nil:
		n, err := strconv.ParseUint(value, 10, 32)
		if err != nil {
			return fmt.Errorf("%s must be a whole number up to %d, not %q", key, isn.Max, value)
		}
		numbers[key](n)
	case key == "name":
		d.file.Name = value
	case key == "reuse":
		for word := range strings.FieldsFuncSeq(strings.ToLower(value), func(r rune) bool { return strings.ContainsRune("(), ", r) }) {
			if !slices.Contains([]string{"isn", "noisn", "ds", "nods"}, word) {
				return fmt.Errorf("reuse takes isn, noisn, ds and nods, not %q", word)
			}
			d.file.ReuseISN = word == "isn" || d.file.ReuseISN && word != "noisn"
		}
	case !slices.Contains(keptParameters, key):
		return fmt.Errorf("unknown parameter %q; those with an effect are name, file, maxisn, reuse, syfmax and maxrecl", key)
	case d.file.Kept == nil:
		d.file.Kept = map[string]string{strings.ToUpper(key): value}
	default:
		d.file.Kept[strings.ToUpper(key)] = value
	}
	return nil
}
