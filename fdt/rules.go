package fdt

import (
	"errors"
	"fmt"
	"slices"
)

func checkShortName(name string) error {
	letter := func(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
	digit := func(c byte) bool { return c >= '0' && c <= '9' }
	switch {
	case len(name) != 2 || !letter(name[0]) || !letter(name[1]) && !digit(name[1]):
		return errors.New("a short name is a letter followed by a letter or digit")
	case name[0] == 'E' && digit(name[1]):
		return errors.New("the names E0 to E9 are reserved for edit masks")
	}
	return nil
}

// checkField applies the rules for a stored definition. Those for derived
// ones are applied as their parents are linked.
func checkField(f *Field) error {
	switch {
	case f.Occurs < 0 || f.Occurs > MaxOccurrences:
		return fmt.Errorf("%d occurrences are outside 1 to %d", f.Occurs, MaxOccurrences)
	case f.Occurs > 0 && !f.Has(MU|PE):
		return errors.New("only an MU field or PE group has a number of occurrences")
	case f.Kind != Stored:
		return nil
	case f.IsGroup():
		return checkGroup(f)
	}
	return errors.Join(checkLength(f), checkOptions(f), checkMeaning(f))
}

func checkGroup(f *Field) error {
	switch {
	case f.Length != 0:
		return errors.New("a length needs a format")
	case f.Options&^PE != 0:
		return fmt.Errorf("a group cannot have option %s; a field needs a length and a format", f.Options&^PE)
	case f.Mask != "" || f.System != "":
		return errors.New("a group cannot have option DT or SY")
	case f.Has(PE) && f.Level != 1:
		return errors.New("a PE group must be at level 1")
	case len(f.children) == 0:
		return errors.New("the group has no fields; a field needs a length and a format")
	}
	return nil
}

func checkLength(f *Field) error {
	limit := f.Format.MaxLength()
	switch {
	case limit == 0:
		return fmt.Errorf("unknown format %q; the formats are A, W, B, F, G, P and U", string(f.Format))
	case f.Format == Fixed && !slices.Contains([]int{1, 2, 4, 8}, f.Length):
		return fmt.Errorf("format F has length 1, 2, 4 or 8, not %d", f.Length)
	case f.Format == Float && f.Length != 4 && f.Length != 8:
		return fmt.Errorf("format G has length 4 or 8, not %d", f.Length)
	case f.Has(LA | LB):
		limit = f.Capacity()
	}
	if f.Length < 0 || f.Length > limit {
		return fmt.Errorf("length %d is outside 0 to %d for format %s", f.Length, limit, f.Format)
	}
	return nil
}

// optionRules lists, for each option with rules, the options of which it needs
// one and those it cannot stand beside.
var optionRules = []struct{ option, needs, excludes Options }{
	{option: UQ, needs: DE},
	{option: XI, needs: UQ},
	{option: TR, needs: DE},
	{option: FI, excludes: NU | NC | LA | LB},
	{option: NC, excludes: NU | MU},
	{option: NN, needs: NC},
	{option: LA, excludes: LB},
	{option: NB, needs: NU | NC},
}

func checkOptions(f *Field) error {
	for _, rule := range optionRules {
		switch {
		case !f.Has(rule.option):
		case rule.needs != 0 && !f.Has(rule.needs):
			return fmt.Errorf("option %s needs %s", rule.option, orList(rule.needs))
		case f.Has(rule.excludes):
			return fmt.Errorf("option %s cannot be combined with %s", rule.option, f.Options&rule.excludes)
		}
	}
	switch {
	case f.Has(PE):
		return errors.New("option PE makes a group, which has no length or format")
	case f.Has(HE):
		return errors.New("option HE belongs to collation descriptors")
	case f.Has(FI) && f.Length == 0:
		return errors.New("option FI needs a standard length")
	case f.Has(NC) && f.periodic != nil:
		return errors.New("option NC is not allowed in a PE group")
	case f.Has(LA|LB|NB) && !f.Format.IsText():
		return fmt.Errorf("option %s needs format A or W", f.Options&(LA|LB|NB))
	case f.Has(HF) && f.Format != Binary:
		return errors.New("option HF needs format B")
	}
	return nil
}

func orList(o Options) string {
	first := o & -o
	if first == o {
		return o.String()
	}
	return first.String() + " or " + orList(o&^first)
}

// checkMeaning checks the scale, date mask and system role of a field.
func checkMeaning(f *Field) error {
	systems := []System{"", SystemTime, SystemSessionID, SystemOpUser, SystemSessionUser, SystemJobName}
	switch {
	case f.Scale < 0 || f.Scale > f.Digits():
		return fmt.Errorf("%d decimals do not fit length %d, format %s", f.Scale, f.Length, f.Format)
	case !slices.Contains([]Natural{"", NaturalDate, NaturalTime, NaturalLogical, NaturalNumber}, f.Natural):
		return fmt.Errorf("unknown Natural format %q; it is D, T, L or N", string(f.Natural))
	case !slices.Contains(systems, f.System):
		return fmt.Errorf("unknown system field SY=%s", f.System)
	case f.Has(CR) && f.System == "":
		return errors.New("option CR needs SY")
	case f.System == SystemTime && f.Mask == "":
		return errors.New("SY=TIME needs a date and time mask, such as DT=E(DATETIME)")
	case f.Has(TZ) && (!f.Mask.HasDate() || !f.Mask.HasTime()):
		return errors.New("option TZ needs a mask with a date and a time, such as DT=E(DATETIME)")
	case f.Calendar() != "":
		return f.Calendar().checkField(f)
	}
	return nil
}
