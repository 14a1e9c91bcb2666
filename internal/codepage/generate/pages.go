package main

import (
	"maps"
	"strings"
)

// A page says how a table is made from one that iconv has.
type page struct {
	name, iconv string
	double      bool // it has codes of two bytes
	shifts      bool // those stand between shift-out and shift-in
	windows     bool // unassigned bytes up to X'9F' are control characters, as in Windows itself
	bs2000      bool // it is iconv's page in the order of BS2000
}

func pages() (list []page) {
	add := func(numbers, iconvPrefix string, kind page) {
		for number := range strings.FieldsSeq(numbers) {
			kind.name, kind.iconv = "cp"+number, iconvPrefix+number
			list = append(list, kind)
		}
	}
	list = append(list, page{name: "latin1", iconv: "ISO-8859-1"}, page{name: "latin2", iconv: "ISO-8859-2"}, page{name: "latin9", iconv: "ISO-8859-15"})
	for part := range strings.FieldsSeq("3 4 5 6 7 8 9 10 11 13 14 16") {
		list = append(list, page{name: "iso-8859-" + part, iconv: "ISO-8859-" + part})
	}
	list = append(list, page{name: "koi8-r", iconv: "KOI8-R"}, page{name: "koi8-u", iconv: "KOI8-U"})
	add("437 737 775 850 852 855 856 857 858 860 861 862 863 864 865 866 869 1125", "CP", page{})
	add("874 1250 1251 1252 1253 1254 1255 1256 1257 1258", "CP", page{windows: true})
	add("932 936 949 950", "CP", page{double: true})
	add(`037 273 274 275 277 278 280 281 284 285 290 297 420 423 424 500 803 870 871 875 880 905 918 1025 1026 1047 1097 1112
		1122 1123 1130 1132 1137 1140 1141 1142 1143 1144 1145 1146 1147 1148 1149 1153 1154 1155 1156 1157 1158 1160 1164 1166
		4517 4899 4971 12712 16804`, "IBM", page{})
	list = append(list, page{name: "cp838", iconv: "IBM1160"}, page{name: "cp924", iconv: "IBM1047"})
	add("930 933 935 937 939 1364 1371 1388 1390 1399", "IBM", page{double: true, shifts: true})
	for _, part := range strings.Split("1 2 3 4 5 7 9", " ") {
		list = append(list, page{name: "edf04" + part, iconv: "ISO-8859-" + part, bs2000: true})
	}
	return append(list,
		page{name: "edf04f", iconv: "ISO-8859-15", bs2000: true},
		page{name: "edf03irv", iconv: "ASCII", bs2000: true},
		page{name: "edf03drv", iconv: "DIN_66003", bs2000: true})
}

// changes are the bytes in which a page differs from the one of iconv.
var changes = map[string]table{
	// Here iconv differs from IBM's tables, and mostly from its own page with the euro too.
	"cp278":  {0x71: `\`, 0xE0: "É"},
	"cp285":  {0xA1: "¯"},
	"cp420":  {0x45: "\u200b"},
	"cp424":  {0x78: "‗", 0x8F: "±", 0xB3: "•", 0xBC: "‾"},
	"cp870":  {0xB0: "˙"},
	"cp871":  {0x4A: "Þ", 0xC0: "þ"},
	"cp875":  {0x6A: "|", 0x74: "\u00a0", 0xDD: "\u0387"},
	"cp1026": {0x9D: "¸", 0xBC: "¯"},
	"cp1132": {0x70: "₭"},
	// These pages iconv lacks.
	"cp838": {0xFE: "\u0e4c"},
	"cp924": {0x4A: "Ý", 0x6A: "Š", 0x9D: "ž", 0x9F: "€", 0xB0: "¢", 0xB7: "Œ", 0xB8: "œ", 0xB9: "Ÿ", 0xBA: "¬", 0xBB: "š", 0xBE: "Ž"},
}

// bs2000Order has the places in which BS2000 arranges ISO 8859 otherwise than
// cp037 arranges Latin-1: for a byte of BS2000, the byte of ISO 8859.
var bs2000Order = map[int]int{
	0x04: 0x85, 0x08: 0x87, 0x14: 0x8F, 0x15: 0x0A, 0x17: 0x97, 0x1A: 0x9C, 0x1B: 0x9D, 0x25: 0x92,
	0x4A: '`', 0x5F: 0x9F, 0x6A: '^', 0x79: 0xA8, 0xA1: 0xAF, 0xB0: 0xA2, 0xBA: 0xAC, 0xBB: '[', 0xBC: '\\',
	0xC0: 0xF9, 0xD0: 0xA6, 0xDD: 0xDB, 0xE0: 0xD9, 0xBD: ']', 0xFB: '{', 0xFD: '}', 0xFF: '~',
}

// adjusted returns the single bytes of the page, given those of iconv's.
func (p page) adjusted(t table) table {
	for b := 0x80; b < 0xA0 && p.windows; b++ {
		if t[b] == "" {
			t[b] = string(rune(b))
		}
	}
	if p.bs2000 {
		t = inBS2000Order(t)
	}
	if p.name == "cp290" {
		// iconv has the first edition, without the small letters that cp930 has.
		later, _ := page{iconv: "IBM930", shifts: true}.tables()
		maps.Copy(later, t)
		t = later
	}
	maps.Copy(t, changes[p.name])
	return t
}

func inBS2000Order(iso table) table {
	t := table{}
	cp037, _ := page{iconv: "IBM037"}.tables()
	for b, latin1 := range cp037 {
		place, moved := bs2000Order[b]
		if !moved {
			place = int([]rune(latin1)[0])
		}
		if text := iso[place]; text != "" {
			t[b] = text
		}
	}
	return t
}
