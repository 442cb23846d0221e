package basic

import "fmt"

// Error is one of the firmware's error codes. Statements raise it by panicking;
// the Machine recovers it.
type Error uint8

// The codes are the firmware's own, since a program can read them in Error.
const (
	ErrSyntax     Error = 1
	errDivision   Error = 2
	errIndex      Error = 3
	ErrParameter  Error = 4
	errStack      Error = 5
	errResume     Error = 6
	errLabel      Error = 7
	errRunMode    Error = 8
	errTooBig     Error = 9
	errNoLoop     Error = 10
	errNoEndIf    Error = 11
	errDevice     Error = 12
	errEditMode   Error = 13
	ErrMode       Error = 14
	ErrPermission Error = 15
	errOverflow   Error = 16
	errJoinMode   Error = 17
	errNext       Error = 18
	errReturn     Error = 19
	errLoop       Error = 20
	errExit       Error = 21
	errContinue   Error = 22
	errRead       Error = 23
	errFlash      Error = 24
	errNoProgram  Error = 25
	Break         Error = 255
)

var errorNames = map[Error]string{
	ErrSyntax: "Syntax", errDivision: "Division by 0", errIndex: "Array index over",
	ErrParameter: "Parameter", errStack: "Stack overflow", errLabel: "Label not found",
	errRunMode: "Unless from run-mode", errTooBig: "Program area overflow",
	errNoLoop: "Loop nothing", errNoEndIf: "Endif not found", errDevice: "Device access",
	errEditMode: "Edit mode", ErrMode: "Invalid mode", ErrPermission: "Permission",
	errOverflow: "Overflow", errNext: "Unexpected Next", errReturn: "Unexpected Return",
	errLoop: "Unexpected Loop", errExit: "Unexpected Exit", errContinue: "Unexpected Continue",
	errNoProgram: "Program nothing", errResume: "Can't resume", errRead: "Unexpected Read",
	errFlash: "Flash write", errJoinMode: "Join mode",
}

func (e Error) Error() string {
	if e == Break {
		return "Break"
	}
	if name, ok := errorNames[e]; ok {
		return name + " error"
	}
	return fmt.Sprintf("[%d] error", uint8(e))
}

// Require raises err unless ok.
func Require(ok bool, err Error) {
	if !ok {
		panic(err)
	}
}

// attempt runs f and returns the Error that it raised, or 0.
func attempt(f func()) (raised Error) {
	defer func() {
		if r := recover(); r != nil {
			err, ours := r.(Error)
			if !ours {
				panic(r)
			}
			raised = err
		}
	}()
	f()
	return 0
}
