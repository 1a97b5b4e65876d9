package ledger

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var sentenceEnd = regexp.MustCompile(`\. ([A-Z])`)

// footnotes cuts the notes into passages that each occur once, and gives each
// note's marks, such as "[1] [3]". Sentences that always go together are one passage.
func (l Ledger) footnotes() (passages []string, marks map[string]string) {
	var notes [][]string
	marks, holders := map[string]string{"": ""}, map[string][]int{}
	for _, row := range l {
		if _, seen := marks[row.Note]; seen {
			continue
		}
		marks[row.Note] = ""
		sentences := strings.Split(sentenceEnd.ReplaceAllString(row.Note, ".\x00$1"), "\x00")
		for _, sentence := range sentences {
			holders[sentence] = append(holders[sentence], len(notes))
		}
		notes = append(notes, sentences)
	}
	numbers := map[string]string{}
	for _, sentences := range notes {
		var own []string
		for start, end := 0, 1; end <= len(sentences); end++ {
			if end < len(sentences) && slices.Equal(holders[sentences[start]], holders[sentences[end]]) {
				continue
			}
			passage := strings.Join(sentences[start:end], " ")
			if numbers[passage] == "" {
				numbers[passage] = fmt.Sprintf("[%d]", len(passages)+1)
				passages = append(passages, numbers[passage]+" "+passage)
			}
			own, start = append(own, numbers[passage]), end
		}
		marks[strings.Join(sentences, " ")] = strings.Join(own, " ")
	}
	return passages, marks
}
