package descriptors

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// The phonetic code is described in docs/descriptors.md. Lists hold it, so any
// change to it needs a new format version.
const (
	phoneticLength = 6 // sounds in a code

	vowel  = 'A'
	silent = '-'

	//              ABCDEFGHIJKLMNOPQRSTUVWXYZ
	letterSounds = "APKTAFK-AAKLMNAPKRSTAFFSAS"
)

// undecomposed spells the letters that have no accent to drop.
var undecomposed = map[rune]rune{
	'ß': 'S', 'Æ': 'A', 'Œ': 'O', 'Ø': 'O', 'Ł': 'L', 'Đ': 'D', 'Ð': 'D', 'Þ': 'T',
}

// appendPhoneticKey appends the key of the code of a text.
func appendPhoneticKey(dst, text []byte) []byte {
	var buffer [48]rune
	letters := appendLetters(buffer[:0], text)
	var previous rune
	sounds := 0
	for i := 0; i < len(letters) && sounds < phoneticLength; i++ {
		sound := soundAt(letters, i)
		if sound == silent || sound == previous {
			continue
		}
		previous = sound
		if sound != vowel || sounds == 0 {
			dst = utf8.AppendRune(dst, sound)
			sounds++
		}
	}
	return append(dst, textEnd)
}

// appendLetters appends the letters of a text in upper case and without
// accents, as many as dst has room for.
func appendLetters(dst []rune, text []byte) []rune {
	for len(text) > 0 && len(dst) < cap(dst) {
		r, size := utf8.DecodeRune(text)
		if r >= utf8.RuneSelf {
			if decomposed := norm.NFD.Properties(text).Decomposition(); decomposed != nil {
				r, _ = utf8.DecodeRune(decomposed)
			}
		}
		r, text = unicode.ToUpper(r), text[size:]
		if r >= utf8.RuneSelf && undecomposed[r] != 0 {
			r = undecomposed[r]
		}
		if unicode.IsLetter(r) {
			dst = append(dst, r)
		}
	}
	return dst
}

func soundAt(letters []rune, i int) rune {
	before := func(set string) bool { return i+1 < len(letters) && strings.ContainsRune(set, letters[i+1]) }
	after := func(set string) bool { return i > 0 && strings.ContainsRune(set, letters[i-1]) }
	switch letter := letters[i]; {
	case letter > 'Z':
		return letter
	case letter == 'P' && before("H"):
		return 'F'
	case letter == 'C' && (before("EIYZ") || after("S") && before("H")):
		return 'S'
	case (letter == 'T' || letter == 'D') && before("SZ"):
		return silent
	default:
		return rune(letterSounds[letter-'A'])
	}
}
