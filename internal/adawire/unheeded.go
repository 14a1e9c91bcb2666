package adawire

import (
	"bytes"
	"slices"
)

// NoPasswords is the warning for a program that gives one.
const NoPasswords = "a password has no effect, since direct calls are not protected by any"

// Unheeded returns a warning for each setting in the control block that has no effect.
// It looks at a call that has not run yet.
func (c *Call) Unheeded() (warnings []string) {
	isSet := func(offset int) bool { return len(bytes.Trim(c.Control[offset:][:8], " \x00")) > 0 }
	// A larger number is what the last OP returned there.
	isLimit := func(offset int) bool {
		seconds := c.Order.Uint64(c.Control[offset:])
		return seconds > 0 && seconds < 1<<24
	}
	if isSet(additions3Offset) {
		warnings = append(warnings, NoPasswords)
	}
	if isSet(additions4Offset) && slices.Contains([]string{"N1", "N2", "A1", "A4"}, c.Command()) {
		warnings = append(warnings, "a cipher code in Additions 4 has no effect: the record is stored as any other")
	}
	if c.Command() == "OP" && (isLimit(lowerLimitOffset) || isLimit(quantityOffset)) {
		warnings = append(warnings, "the time limits in OP's ISN lower limit and ISN quantity have no effect")
	}
	return warnings
}
