// Libinverta is the library for C and COBOL programs: Adabas direct calls and
// the runtime of embedded SQL. Build it with
//
//	go build -buildmode=c-shared -o libinverta.so ./cmd/libinverta
//
// Its headers and copybooks are in the directory include. It is the module's only
// use of cgo, and does no more than turn C's arguments into calls of the
// packages in internal.
package main

// main is never called in a library.
func main() {}
