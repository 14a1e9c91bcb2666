package utilities

import (
	"io"

	"github.com/invertadb/inverta/utilities/format"
)

// DetectFormat reads the start of an input, and returns the format that a load
// would take it for if it had no name. The encoding may be empty.
func DetectFormat(input io.Reader, encoding string) (format.Name, error) {
	src, err := openSource(Input{Reader: input}, format.Options{Encoding: encoding})
	if err != nil {
		return "", err
	}
	return src.options.Format, nil
}
