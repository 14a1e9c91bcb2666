// Package tooltest has only tests. They run the real tools that people use with
// PostgreSQL against the server, and against PostgreSQL itself, which must pass too.
package tooltest
