package rawfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// framing is a record structure with the byte order of its lengths.
type framing struct {
	structure format.Structure
	order     format.ByteOrder
}

func framingOf(o format.Options) framing {
	if hasWords(o.Raw.Structure) {
		return framing{o.Raw.Structure, format.BigEndian}
	}
	return framing{o.Raw.Structure, o.Raw.ByteOrder}
}

func (f framing) hasLengths() bool {
	return f.structure != format.Fixed && f.structure != format.Newline
}

// chain is how far the lengths of a framing lead through a sample. That needs
// no definition.
type chain struct {
	framing
	possible bool // they get past the first records
	proven   bool // they go too far for chance
}

// chains follows each framing that has lengths, the more telling ones first.
func chains(sample Sample) (all []chain) {
	for _, structure := range []format.Structure{format.VB, format.RDW, format.ERDW} {
		all = append(all, follow(sample, framing{structure, format.BigEndian}))
	}
	for _, structure := range []format.Structure{format.E4Length, format.I4Length, format.ELength, format.ILength} {
		all = append(all, follow(sample, framing{structure, format.LittleEndian}), follow(sample, framing{structure, format.BigEndian}))
	}
	return all
}

func follow(sample Sample, f framing) chain {
	// Any two bytes are a length, so that only many of them are a proof.
	enough := 50
	if hasWords(f.structure) {
		enough = 3
	}
	s, _ := resolve(format.Options{Raw: format.RawOptions{Structure: f.structure, ByteOrder: f.order}})
	r := Reader{in: stream.WindowOn(sample.Data), decoder: decoder{settings: &s}}
	r.frames = frameReader{settings: &s, in: r.in}
	for n := 0; ; n++ {
		r.decoder.number++
		err := io.EOF
		if r.paddingAhead() == 0 {
			err = r.frames.next()
		}
		switch {
		case err == nil && len(r.frames.frame.data) > 0:
		case errors.Is(err, io.EOF):
			return chain{f, n > 0, n > 0}
		case errors.Is(err, errCutOff):
			return chain{f, n > 0 || hasWords(f.structure), n >= enough}
		default:
			return chain{f, n > 1, n >= enough && len(r.in.Bytes()) < len(sample.Data)/2}
		}
	}
}

func isEBCDIC(o format.Options) bool {
	s, _ := resolve(o)
	return s.arch.Encoding.EBCDIC()
}

func usualOrder(o format.Options) format.ByteOrder {
	if isEBCDIC(o) {
		return format.BigEndian
	}
	return defaultOrder(o.Raw)
}

// encodings lists one code page for ASCII and one for EBCDIC, since no trial
// tells national ones apart, and UTF-8.
func encodings(given format.Options) []string {
	switch s, _ := resolve(format.Options{Encoding: given.Encoding}); {
	case s.arch.Encoding == nil:
		return []string{"utf-8", "latin1", "cp037"}
	case s.arch.Encoding.EBCDIC():
		return []string{given.Encoding, "utf-8", "latin1"}
	}
	return []string{given.Encoding, "cp037"}
}

// optionList is options that are varied in one respect after another.
type optionList []format.Options

func vary[T comparable](list optionList, set func(*format.Options, T), values ...T) (varied optionList) {
	for _, o := range list {
		for _, value := range values {
			changed := o
			set(&changed, value)
			varied = append(varied, changed)
		}
	}
	return varied
}

// candidates lists the options to try, the usual ones first.
func (s *search) candidates() optionList {
	given := s.given
	has := func(is func(*fdt.Field) bool) bool {
		return given.Raw.Fields == "" && s.sample.Layout == nil && slices.ContainsFunc(s.table.Fields(), is)
	}
	hasFormat := func(wanted fdt.Format) bool {
		return slices.ContainsFunc(s.table.Fields(), func(f *fdt.Field) bool { return f.Format == wanted })
	}
	list := optionList{{Values: given.Values, Raw: format.RawOptions{Fields: given.Raw.Fields, WideEncoding: given.Raw.WideEncoding}}}
	list = vary(list, func(o *format.Options, name string) {
		o.Encoding, o.Raw.Floats = name, given.Raw.Floats
		if isEBCDIC(*o) && hasFormat(fdt.Float) {
			o.Raw.Floats = cmp.Or(given.Raw.Floats, format.IBM)
		}
	}, encodings(given)...)
	list = vary(list, func(o *format.Options, structure format.Structure) { o.Raw.Structure = structure }, format.Structures()...)
	list = vary(list, func(o *format.Options, usual bool) {
		big := usualOrder(*o) == format.BigEndian
		o.Raw.ByteOrder = format.LittleEndian
		if big == usual {
			o.Raw.ByteOrder = format.BigEndian
		}
	}, true, false)
	hasLines := bytes.ContainsAny(s.sample.Data, string([]rune{'\n', ebcdicNewLine, ebcdicLineFeed}))
	list = slices.DeleteFunc(list, func(o format.Options) bool {
		impossible := chain{framing: framingOf(o)}
		return slices.Contains(s.chains, impossible) || o.Raw.Structure == format.Newline && !hasLines
	})
	list = vary(list, func(o *format.Options, on bool) { o.Raw.UserISN = on }, false, true)
	if has(func(f *fdt.Field) bool { return f.Occurs > 0 }) {
		list = vary(list, func(o *format.Options, on bool) { o.Raw.WithCounts = on }, false, true)
	}
	if has(func(f *fdt.Field) bool { return f.Has(fdt.MU | fdt.PE) }) {
		list = vary(list, func(o *format.Options, width int) { o.Raw.CountBytes = width }, 1, 2, 4)
	}
	if has(func(f *fdt.Field) bool { return f.Has(fdt.NC) }) {
		list = vary(list, func(o *format.Options, on bool) { o.Raw.NullIndicators = on }, false, true)
	}
	if hasFormat(fdt.Wide) && given.Raw.WideEncoding == "" {
		list = vary(list, func(o *format.Options, e format.WideEncoding) { o.Raw.WideEncoding = e }, "", format.UTF16)
	}
	return list
}

// padded returns the candidates that differ from o in having filler after the fields.
func (s *search) padded(o format.Options) (list optionList) {
	if o.Raw.Structure != format.Fixed {
		o.Raw.Filler = true
		return optionList{o}
	}
	return vary(optionList{o}, func(o *format.Options, length int) { o.Raw.RecordLength = length }, s.recordLengths(o)...)
}

// recordLengths returns the lengths that fixed records may have, by the filler
// after the first. Its end may be the start of the second.
func (s *search) recordLengths(o format.Options) (lengths []int) {
	const card, mostTries = 80, 8
	if s.given.Raw.RecordLength > 0 {
		lengths = append(lengths, s.given.Raw.RecordLength)
	}
	data := s.sample.Data
	r, err := newReader(stream.WindowOn(data), s.table, s.sample.Layout, lenient(o))
	if err != nil {
		return lengths
	}
	d := &r.decoder
	d.decode(s.table.NewRecord(), data)
	if d.fault != nil {
		return lengths
	}
	end := d.at
	for end < len(data) && d.isBlank(data[end:end+1]) {
		end++
	}
	divides := func(length int) bool { return !s.sample.Whole || len(data)%length == 0 }
	for length := end; length > d.at && len(lengths) < mostTries; length-- {
		if divides(length) {
			lengths = append(lengths, length)
		}
	}
	if d.at <= card && card <= end && divides(card) {
		lengths = slices.Insert(lengths, 0, card)
	}
	return lengths
}
