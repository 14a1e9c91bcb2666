package nucleus

import (
	"fmt"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// Limits of database and file numbers, which start at 1.
const (
	MaxDatabase = 65535
	MaxFile     = 65535
)

// SystemDatabase holds the system files, such as the SQL catalog. Its number is
// above [MaxDatabase], so a layer that checks users' numbers against that limit
// keeps them out of it.
const SystemDatabase = MaxDatabase + 1

// Definition says what a file is.
type Definition struct {
	Database int `json:"database"`
	// Number is the file number. To [Tx.Define], 0 means the lowest free one.
	Number int `json:"number"`
	// Name may be empty. Names compare as by [fdt.FoldName], and no two files of
	// a database have the same.
	Name  string     `json:"name,omitempty"`
	Table *fdt.Table `json:"fdt"`
	Attributes
}

// Attributes are the settings of a file beside its FDT. The zero value is the default.
type Attributes struct {
	// MaxISN is the highest ISN that a record may have; 0 means no limit.
	MaxISN isn.ISN `json:"maxISN,omitempty"`
	// ReuseISN gives a new record the lowest free ISN, not the one after the top.
	ReuseISN bool `json:"reuseISN,omitempty"`
	// MaxRecordLength limits the compressed record, not counting LB fields;
	// 0 means no limit.
	MaxRecordLength int `json:"maxRecordLength,omitempty"`
	// SystemFieldMax (SYFMAX) is the number of values that an MU system field
	// keeps; 0 means 1.
	SystemFieldMax int `json:"systemFieldMax,omitempty"`
	// MadeBySQL marks a file that SQL DDL made.
	MadeBySQL bool `json:"madeBySQL,omitempty"`
	// Temporary marks the file of a temporary table. The feed of changes leaves it out.
	Temporary bool `json:"temporary,omitempty"`
	// OrderAssumed marks a file whose fields are in the order of a DDM, which need
	// not be that of its raw records.
	OrderAssumed bool `json:"orderAssumed,omitempty"`
	// Views are the file's DDMs, if it has several.
	Views []fdt.View `json:"views,omitempty"`
	// Copybook, if not empty, is the COBOL record description by which the file's
	// raw records are laid out. Layouts name the parts of it that were chosen.
	Copybook string   `json:"copybook,omitempty"`
	Layouts  []string `json:"layouts,omitempty"`
	// Kept holds attributes that have no effect here, such as DSSIZE.
	Kept map[string]string `json:"kept,omitempty"`
}

// File is one version of a file's definition. It is shared and must not be
// changed; [Tx.Alter] makes a new one. Views give the same pointer for as long
// as the definition stays the same, and the same Table for as long as the FDT does.
//
// Methods that take a *File accept any version that has the file's current
// Table. They fail with [FileChanged] for others, and with [InvalidFile] once
// the file is dropped.
type File struct {
	// ID is never given to another file of the store. It survives every change
	// to the file, and backup and restore.
	ID      uint64    `json:"id"`
	Created time.Time `json:"created"`
	Definition
}

// String names the file for messages, as in "file 11 (EMPLOYEES)".
func (f *File) String() string { return describeFile(f.Database, f.Number, f.Name) }

func describeFile(database, number int, name string) string {
	text := fmt.Sprintf("file %d", number)
	if name != "" {
		text += " (" + name + ")"
	}
	switch database {
	case 1:
		return text
	case SystemDatabase:
		return "system " + text
	}
	return fmt.Sprintf("%s of database %d", text, database)
}
