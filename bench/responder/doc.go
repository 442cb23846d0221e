// Package responder makes an LRA1 the far end of a range test, with no computer.
//
// It holds the BASIC program (responder.bas), puts it into a module and takes it
// out again, and speaks its protocol as a bench.Link. docs/responder.md describes
// the frames and why no lost frame can strand the responder or count as loss.
package responder
