package org.shardproof.core.crypto;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Finds a phrase's words, and their order, among the numbers and signs that people write around them. */
final class PhraseWords {
    /** Well above any phrase, so that a long text is refused unread. */
    private static final int MOST_TOKENS = 100;

    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{M}]+");
    private static final Pattern NUMBER = Pattern.compile("[0-9]{1,9}");

    /** Byte-order marks, zero-width spaces, soft hyphens and direction marks come along with pasted text. */
    private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}");

    /** Such as "Recovery phrase (24 words):". */
    private static final Pattern LABEL =
            Pattern.compile("\\A[^:=\\r\\n]{0,40}(?:phrase|mnemonic|seed|words|wallet)[^:=\\r\\n]{0,20}[:=]");

    /** A first line with one of these words, which no phrase has. */
    private static final Pattern TITLE =
            Pattern.compile("\\A.{0,60}\\b(?:recovery|mnemonic|wallet|shardproof)\\b.{0,60}\\R");

    /** "Word 1", where "word" may also be one of the phrase's own. */
    private static final Pattern NUMBERED_WORD = Pattern.compile("\\bword[ #]{0,2}(?=[0-9])");

    private PhraseWords() {}

    static List<String> of(String written) {
        String text = Normalizer.normalize(INVISIBLE.matcher(written).replaceAll(""), Normalizer.Form.NFKD)
                .toLowerCase(Locale.ROOT)
                .strip();
        Matcher label = LABEL.matcher(text);
        text = label.find() ? label.replaceFirst("") : TITLE.matcher(text).replaceFirst("");
        List<Integer> numbers =
                find(NUMBER, text).stream().map(Integer::valueOf).toList();
        if (find(NUMBERED_WORD, text).size() == numbers.size()) {
            text = NUMBERED_WORD.matcher(text).replaceAll("");
        }
        return inOrder(find(WORD, text), numbers);
    }

    /** Numbers give the order, so a phrase in columns reads the same whether it runs across or down. */
    private static List<String> inOrder(List<String> words, List<Integer> numbers) {
        boolean ascending = numbers.equals(numbers.stream().sorted().toList());
        if (numbers.size() != words.size()) {
            ShardproofException.require(
                    ascending,
                    ErrorCode.INVALID_PARAMETERS,
                    "the phrase has " + words.size() + " words and " + numbers.size()
                            + " numbers, so the order of its words is unclear");
            return words;
        } else if (numbers.stream().distinct().count() <= 1) {
            return words;
        }
        int first = numbers.contains(0) ? 0 : 1;
        return IntStream.range(first, first + words.size())
                .mapToObj(number -> {
                    ShardproofException.require(
                            numbers.contains(number),
                            ErrorCode.INVALID_PARAMETERS,
                            "no word of the phrase has the number " + number);
                    return words.get(numbers.indexOf(number));
                })
                .toList();
    }

    private static List<String> find(Pattern token, String text) {
        return token.matcher(text)
                .results()
                .limit(MOST_TOKENS)
                .map(MatchResult::group)
                .toList();
    }
}
