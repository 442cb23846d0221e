package basic

import (
	"maps"
	"slices"
	"strings"
)

// keywordCode is how a word is stored: one byte, or wanPrefix and one byte.
type keywordCode uint16

const (
	wanPrefix = 0xff
	wanCodes  = keywordCode(wanPrefix << 8)
	wanName   = "Wan_"
)

// wordClass decides which spaces List puts round a word.
type wordClass uint8

const (
	valueWord     wordClass = iota // none
	statementWord                  // before and after
	wanStatement                   // after
)

// Every word that the firmware knows, in the order of their codes, so that any
// user's program can be stored and listed.
var vocabulary = []struct {
	first keywordCode
	class wordClass
	words string
}{
	{0x60, valueWord, `AesKey Error Gets Ugets TxLen Hop FwdConf Cause SpiBaud SpiTRx Bswap16 Bswap32 Bup1 Bup2
		TimeVal Milisec LChr MChr Int24 Txdm Rxdm Bcc Sum ProtId SyncWord Debug ToInt`},
	{0x80, statementWord, `Print Input Goto Gosub Return For Next Do Loop While If Run Resume Stop End New
		List Renum Edit Delete Pload Psave Ver Delay Pause Exit Continue Randomize Data Read Restore Reset
		Sleep Deep Outp Swap Else ElseIf EndIf Lclr Lprint #? Nop Default Sload Ssave Send Recv
		RxStop Comm Txif TxWave Sens Bme I2cR I2cW Aload Asave Utrans Pwm Ugps Datetime Ext_cmd Uprint
		Then To Step Distance Catch Cad MemDump`},
	{0xc7, valueWord, `Null Tick Clock Inkey Auto False True Baud Echo
		Lpos Lcont Modem Pwr Sf Bw Cr Ch Frq Gid Own Dst Snr Rssi DevId Stat
		Period Ctrl Txd Rxd Txdw Rxdw Txdl Rxdl Pass BrkCh Level I2cD Sn Drift MpuId Xtal32k
		Rnd Abs Chr WChr Form Inp Adc Int8 Int16 IsFree Ubaud Uinkey Atan2 Sqrt Pow`},
	{wanCodes | 0x80, wanStatement, `Join UnJoin LinkChk Tx Rx Save ChList RxStop ChAdd ChRemove`},
	{wanCodes | 0xa0, valueWord, `Mode Class TxPwr FPort Cnf Adr Dr Trial DevEui JoinEui AppKey DevAddr NetID
		AppSkey NwkSkey JoinStat UpCnt DownCnt Length JoinMode ChMask Pending RecvDelay1 RecvDelay2
		JoinDelay1 JoinDelay2 TimeReq DutyTime DwellStat LastTxCh MacCmd BatLevel`},
}

const longestKeyword = len("Wan_RecvDelay1")

var (
	spelling = map[string]string{} // upper case to listed form
	codeOf   = map[string]keywordCode{}
	wordAt   = map[keywordCode]string{}
	classOf  = map[string]wordClass{}
)

func init() {
	for _, group := range vocabulary {
		for i, word := range strings.Fields(group.words) {
			code := group.first + keywordCode(i)
			if code >= wanCodes {
				word = wanName + word
			}

			spelling[strings.ToUpper(word)] = word
			codeOf[word] = code
			wordAt[code] = word
			classOf[word] = group.class
		}
	}
}

// Keywords returns every word of the firmware, as List spells it.
func Keywords() []string { return slices.Sorted(maps.Keys(codeOf)) }

// IsStatement reports whether the keyword is a command rather than a value.
func IsStatement(word string) bool { return classOf[word] != valueWord }

func takesLineNumber(word string) bool {
	switch word {
	case "Goto", "Gosub", "Then", "Else", "Catch", "Run", "Restore":
		return true
	}
	return false
}

// isDelimiter reports whether a stored byte ends a statement. The firmware also
// asks this of bytes inside comments and numbers, which is how listings go wrong.
func isDelimiter(c byte) bool {
	const elseCode, endIfCode = 0xa4, 0xa6
	return c == endMark || c == ':' || c >= elseCode && c <= endIfCode
}
