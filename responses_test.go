package inverta_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// responseCode is a response with its subcode.
type responseCode struct{ response, subcode int }

// textOf joins the files that match the patterns, except tests.
func textOf(t *testing.T, patterns ...string) string {
	var text strings.Builder
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if !strings.HasSuffix(path, "_test.go") {
				text.Write(data)
			}
		}
	}
	return strings.ReplaceAll(text.String(), "\r\n", "\n")
}

func findAll(pattern, text string) [][]string {
	return regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
}

// responsesInSource returns the responses that are declared, and the subcodes that go with them.
func responsesInSource(t *testing.T) (responses map[int]bool, subcodes map[responseCode]bool) {
	source := textOf(t, "internal/nucleus/errors.go", "internal/formatbuffer/*.go", "internal/adawire/*.go", "adabas/errors.go",
		"adabas/direct/*.go", "cmd/libinverta/direct.go", "cmd/libinverta/internal/link/*.go")
	constants := map[string]string{}
	for _, match := range findAll(`(?m)^\s*(?:const )?(\w+) +(?:(?:adabas\.)?Response )?= (?:\w+\.)?(\w+) *(?:$|//)`, source) {
		if match[1] != match[2] {
			constants[match[1]] = match[2]
		}
	}
	value := func(name string) int {
		for constants[name] != "" {
			name = constants[name]
		}
		n, _ := strconv.Atoi(name) // 0 for a variable
		return n
	}

	responses, subcodes = map[int]bool{}, map[responseCode]bool{}
	add := func(response, subcode string) {
		if code := (responseCode{value(response), value(subcode)}); code.response != 0 {
			responses[code.response] = true
			if code.subcode != 0 {
				subcodes[code] = true
			}
		}
	}
	for _, match := range findAll(`(\w+) +(?:adabas\.)?Response = `, source) {
		add(match[1], "0")
	}
	for _, match := range findAll(`(?:failure\(|Refuse\(|Response: )(?:\w+\.)?(\w+), (?:Subcode: )?(?:nucleus\.)?(\w+)`, source) {
		add(match[1], match[2])
	}
	for _, match := range findAll(`(Sub\w+) += \d+ +// (\w+)(?: or (\w+))?:`, source) {
		add(match[2], match[1])
		add(match[3], match[1])
	}
	for _, match := range findAll(`e\.Subcode = (\d+)`, source) {
		add("Conversion", match[1])
	}
	for _, block := range findAll(`(?s)// Its subcodes\.\nconst \((.*?)\n\)`, source) {
		for _, match := range findAll(`= (\d+)`, block[1]) {
			add("badBuffer", match[1])
		}
	}
	add("InvalidCommandID", "1") // these two pass through a variable
	add("UnknownList", "1")
	return responses, subcodes
}

func TestPageHasJustTheResponsesOfTheSource(t *testing.T) {
	responses, subcodes := responsesInSource(t)
	for _, row := range findAll(`(?m)^\| (\d{1,3}) \| ?([\d, to]*)\|`, textOf(t, "docs/errors.md")) {
		response, _ := strconv.Atoi(row[1])
		if _, exists := responses[response]; !exists {
			t.Errorf("docs/errors.md has response %d, which the source lacks", response)
		}
		responses[response] = false
		for _, number := range findAll(`(\d+)(?: to \d+)?`, row[2]) {
			subcode, _ := strconv.Atoi(number[1])
			if !subcodes[responseCode{response, subcode}] {
				t.Errorf("docs/errors.md has response %d with subcode %d, which the source lacks", response, subcode)
			}
			delete(subcodes, responseCode{response, subcode})
		}
	}
	for response, missing := range responses {
		if missing {
			t.Errorf("docs/errors.md lacks response %d", response)
		}
	}
	for code := range subcodes {
		t.Errorf("docs/errors.md lacks response %d with subcode %d", code.response, code.subcode)
	}
}
