// Package scan holds the operators that read files.
//
// [Records] reads the records that a [Search] selects from the inverted lists.
// [Walk] turns each into the rows of a subtable: it finds the place of the
// record in a hidden column of its input, so joining a master to its subtables needs no
// look-up and no hash table. [Count] and [Histogram] read lists alone.
package scan
