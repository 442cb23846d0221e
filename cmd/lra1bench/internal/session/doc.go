// Package session is the life of a run: open the modules, measure, record, put
// everything back, and resume later. It reads no flags and knows no terminal.
//
// A command describes a [Job], and hands it to [Measure] with a [Measurement],
// such as a [Sweep], a [Tune] or a [Walk]. A new kind of measurement is one more
// type with a Measure method, which works through the [Session] that it is given.
// Notices go to a [User]; questions and progress go to the measurement's own callbacks.
//
// Whatever ends a run, its packets are kept and its modules are put back.
package session
