// Package live serves a read-only page that follows a database while it is measured into.
//
// One goroutine rereads the last packets of the active run whenever the file has
// changed, and all pages get the same snapshot by server-sent events. Nothing is
// carried from one snapshot's packets to the next, so those that are resolved or
// removed need no care. Maps and reports read whole runs, and so are rationed.
package live
