// Package adabas is the native Go API of Inverta: files of nested records,
// addressed by internal sequence number (ISN) and searched through descriptors,
// which are indexed fields.
//
// Four nouns explain it. A [Store] holds files. A [File] has a field definition
// table (FDT), which says what fields its records have. A [Record] is read and
// changed by field name, or mapped to a tagged struct. A [Session] reads,
// searches, holds and changes records, and commits its changes as one transaction.
//
// Records nest in two ways. A multiple-value (MU) field holds a list of values,
// and the fields of a periodic (PE) group repeat together. A data definition
// module (DDM) gives fields their long names. docs/glossary.md has more words.
//
// A session sees committed data and its own changes, and never waits to read.
// Writers meet only through holds on records and on unique values. SQL and
// direct commands on the same store share both the data and the holds.
//
// Failures carry Adabas response codes: see [Error].
package adabas
