package direct

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // zones must be known on every machine

	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/nucleus"
)

// fileUsages are the keywords of OP that a list of files may follow.
var fileUsages = []string{"ACC", "ACCESS", "UPD", "UPDATE", "EXU", "EXF"}

// openSettings are its other keywords, in the order in which they take effect.
var openSettings = []struct {
	keyword string
	set     func(s *Session, value string) error
}{
	{"ARC", (*Session).setArchitecture},
	{"ACODE", (*Session).setAlphaCode},
	{"WCODE", (*Session).setWideCode},
	{"WCHARSET", (*Session).setWideCharset},
	{"TZ", (*Session).setZone},
}

// readOpenBuffer reads a record buffer such as "ACC=1-5,UPD=7,9,ACODE=819."
func (s *Session) readOpenBuffer(text string) error {
	items, err := formatbuffer.Split(cmp.Or(strings.Trim(text, " \x00"), "."))
	if err != nil {
		return failure(OpenSyntax, 0, "the record buffer of OP: %v", errors.Unwrap(err))
	}
	var usage string
	settings, updates := make(map[string]string), false
	for _, item := range items {
		keyword, value, hasValue := strings.Cut(item.Text, "=")
		keyword = strings.ToUpper(keyword)
		switch {
		case slices.Contains(fileUsages, keyword):
			usage = keyword[:3]
			updates = updates || usage != "ACC"
		case hasValue:
			settings[keyword] = strings.Trim(value, "'")
			continue
		default:
			value = item.Text
		}
		if value != "" && !s.opened.addFiles(usage, value) {
			return failure(OpenSyntax, 0, "%q in the record buffer of OP is no file or range of files after ACC, UPD, EXU or EXF", item.Text)
		}
	}
	s.opened.readOnly = usage != "" && !updates
	for _, setting := range openSettings {
		if value, given := settings[setting.keyword]; given {
			if err := setting.set(s, value); err != nil {
				return failure(OpenSyntax, 0, "%s in the record buffer of OP: %v", setting.keyword, err)
			}
		}
		delete(settings, setting.keyword)
	}
	for keyword := range settings {
		return failure(OpenSyntax, 0, "OP has ACC, UPD, EXU, EXF, ARC, ACODE, WCODE, WCHARSET and TZ, but no %s", keyword)
	}
	return nil
}

// addFiles reports whether text is a file number or a range of them.
func (o *opening) addFiles(usage, text string) bool {
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	first, firstErr := strconv.Atoi(from)
	last, lastErr := strconv.Atoi(to)
	if usage == "" || firstErr != nil || lastErr != nil || first > last || last > nucleus.MaxFile {
		return false
	}
	files := fileRange{first, last}
	o.files = append(o.files, files)
	if usage != "ACC" {
		o.updated = append(o.updated, files)
	}
	if usage == "EXU" || usage == "EXF" {
		o.exclusive = append(o.exclusive, files)
	}
	return true
}

// setArchitecture takes the sum of the bits that describe the record and value buffers.
func (s *Session) setArchitecture(value string) error {
	const lowByteFirst, ebcdic, ieee = 1, 2, 8
	bits, err := strconv.ParseUint(value, 10, 8)
	if err != nil || bits&^(lowByteFirst|ebcdic|ieee) != 0 {
		return fmt.Errorf("%s is not a sum of 1 (low byte first), 2 (EBCDIC) and 8 (IEEE floats)", value)
	}
	s.values.BigEndian, s.values.IBMFloat = bits&lowByteFirst == 0, bits&ieee == 0
	const ebcdicBlank = 0x40
	switch isEBCDIC := s.values.Encoding.Blank() == ebcdicBlank; {
	case bits&ebcdic != 0 && !isEBCDIC:
		s.values.Encoding, err = codepage.Lookup("cp037")
	case bits&ebcdic == 0 && isEBCDIC:
		s.values.Encoding = codepage.UTF8
	}
	return err
}

// charsetOf returns the name of a code page that goes by its number.
func charsetOf(code string) (string, error) {
	switch number, err := strconv.ParseUint(code, 10, 16); {
	case err != nil:
		return "", fmt.Errorf("%s is not the number of a code page", code)
	case number == 4091 || number == 1208:
		return "UTF-8", nil
	case number == 4095 || number == 1200:
		return "UTF-16", nil
	default:
		return fmt.Sprintf("cp%03d", number), nil
	}
}

func (s *Session) setAlphaCode(code string) error {
	name, err := charsetOf(code)
	if err == nil {
		s.values.Encoding, err = codepage.Lookup(name)
	}
	return err
}

func (s *Session) setWideCode(code string) error {
	name, err := charsetOf(code)
	if err != nil {
		return err
	}
	return s.setWideCharset(name)
}

func (s *Session) setWideCharset(name string) (err error) {
	v := &s.values
	switch strings.ToUpper(strings.ReplaceAll(name, "-", "")) {
	case "UTF16":
		v.UTF16, v.SwapUTF16 = true, false
	case "UTF16LE":
		v.UTF16, v.SwapUTF16 = true, v.BigEndian
	case "UTF16BE":
		v.UTF16, v.SwapUTF16 = true, !v.BigEndian
	default:
		v.UTF16 = false
		v.WideEncoding, err = codepage.Lookup(name)
	}
	return err
}

func (s *Session) setZone(name string) (err error) {
	s.values.Zone, err = time.LoadLocation(name)
	return err
}
