package terminal

import "golang.org/x/sys/windows"

// spareColumns stay empty, because older consoles follow a full line with a blank one.
const spareColumns = 1

func japaneseConsole() bool {
	const shiftJIS = 932
	codePage, err := windows.GetConsoleOutputCP()
	return err == nil && codePage == shiftJIS
}
