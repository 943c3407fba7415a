package org.shardproof.core.config;

import java.util.Locale;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Reads the value of a {@link Setting}: a number, or a quantity in any unit of the kind that its key names. */
final class SettingValues {
    private static final long LARGEST = 999_999_999_999L;
    private static final long MIB = 1 << 20;

    private static final Pattern COMMENT = Pattern.compile("\\s#.*");

    private SettingValues() {}

    static long parse(Setting setting, String typed) {
        String rule = setting.key() + " must be " + ruleOf(setting);
        long value;
        try {
            value = read(setting, COMMENT.matcher(typed).replaceFirst("").strip());
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), rule + ": " + e.getMessage(), e);
        }
        boolean inRange = setting.isPercent() ? value >= 0 && value <= 100 : value > 0 && value <= LARGEST;
        ShardproofException.require(
                setting.isSwitch() ? value >= 0 : inRange,
                ErrorCode.INVALID_PARAMETERS,
                rule + ", not \"" + typed + "\"");
        return value;
    }

    /** Negative for a value that the setting cannot have. */
    private static long read(Setting setting, String typed) {
        String key = setting.key();
        if (setting.isSwitch()) {
            return switch (typed.toLowerCase(Locale.ROOT)) {
                case "1", "true", "yes", "on" -> 1;
                case "0", "false", "no", "off" -> 0;
                default -> -1;
            };
        } else if (setting.isPercent()) {
            return Quantities.whole(typed.replaceFirst("%$", ""));
        } else if (key.endsWith(".millis")) {
            return Quantities.millis(typed);
        } else if (key.endsWith(".bytes.per.second")) {
            return Quantities.bytes(typed.replaceFirst("/s$", ""));
        } else if (key.endsWith(".mib") && Quantities.hasUnit(typed)) {
            return Quantities.bytes(typed) / MIB;
        }
        return Quantities.whole(typed);
    }

    private static String ruleOf(Setting setting) {
        if (setting.isSwitch()) {
            return "0 or 1";
        } else if (setting.isPercent()) {
            return "a whole number from 0 to 100";
        } else if (setting.key().endsWith(".millis")) {
            return "a length of time above 0";
        }
        return setting.key().endsWith(".rounds")
                ? "a number of rounds, of 1 to 12 digits"
                : "above 0, with at most 12 digits";
    }
}
