package catalog

import (
	"fmt"
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// machineZone is how package time names the zone of the machine.
const machineZone = "Local"

// WrittenAt returns the source with the zone of a moment, if it has a string that might need one.
func (s Source) WrittenAt(now time.Time) Source {
	if !strings.Contains(s.Text, "'") {
		return s
	}
	s.Zone = now.Location().String()
	if start, end := now.ZoneBounds(); start.IsZero() && end.IsZero() { // the name of a fixed offset may be any text
		_, east := now.Zone()
		sign := "-" // POSIX counts to the west
		if east < 0 {
			sign, east = "+", -east
		}
		s.Zone = fmt.Sprintf("UTC%s%02d:%02d:%02d", sign, east/3600, east/60%60, east%60)
	}
	return s
}

// Location returns the zone in which the text was written, or nil if that is not known.
func (s Source) Location() (*time.Location, error) {
	switch s.Zone {
	case "":
		return nil, nil
	case machineZone:
		return time.Local, nil
	}
	return types.Zone(s.Zone)
}
