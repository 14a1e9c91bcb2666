// Package fdt describes the records of a file and holds their values.
//
// A [Table] is a field definition table (FDT): the [Field]s of a file, with their
// formats and options, and the descriptors derived from them. A multiple-value
// (MU) field holds a list, and the fields of a periodic (PE) group repeat
// together. docs/glossary.md explains the other words of Adabas.
//
// A [Value] is one field value in stored form, which its Field converts to and
// from Go values.
// A [Record] is a whole record that can be changed; [Compressed] is the same
// record as it is stored, from which single fields are read in place.
//
// [Parse] reads a table from text. A [DDM], the data definition module of the
// language Natural, gives it long names, decimals and dates, or stands in for it.
// [ParseFDTs] and [ParseDDMs] read texts that describe many files.
package fdt
