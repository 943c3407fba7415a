package org.shardproof.ledger.query;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.shardproof.core.Limits;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.books.Payments;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.reply.Replies;

/** The contract's parameters, under the names that Züs gives them. */
final class StorageConfig {
    private StorageConfig() {}

    static Replies.StorageConfig of(Settings settings) {
        Map<String, String> fields = new TreeMap<>();
        BiConsumer<String, Object> put = (name, value) -> fields.put(name, value.toString());
        put.accept("time_unit", Duration.ofSeconds(PriceRange.TIME_UNIT_SECONDS).toHours() + "h");
        put.accept("health_check_period", settings.get(Setting.HEALTH_PERIOD_MILLIS) + "ms");
        put.accept("min_alloc_size", AllocationRules.MIN_BYTES);
        put.accept("min_blobber_capacity", ProviderRules.MIN_CAPACITY);
        put.accept("max_file_size", Limits.SHARD_BYTES);
        put.accept("min_write_price", Coins.text(ProviderRules.MIN_WRITE_PRICE));
        put.accept("max_write_price", Coins.text(ProviderRules.MAX_PRICE));
        put.accept("max_read_price", Coins.text(ProviderRules.MAX_PRICE));
        put.accept("min_stake", Coins.text(ProviderRules.MIN_VALIDATOR_STAKE));
        put.accept("max_delegates", ProviderRules.MAX_DELEGATES);
        put.accept("max_charge", fraction(Payments.WHOLE));
        put.accept("validator_reward", fraction(Payments.VALIDATOR_REWARD));
        put.accept("blobber_slash", fraction(Payments.BLOBBER_SLASH));
        put.accept("cancellation_charge", fraction(Payments.CANCELLATION_CHARGE));
        put.accept("challenge_enabled", settings.get(Setting.CHALLENGE_ENABLED) > 0);
        put.accept("challenge_generation_gap", settings.get(Setting.CHALLENGE_GAP_ROUNDS));
        put.accept("max_challenge_completion_rounds", settings.get(Setting.CHALLENGE_DEADLINE_ROUNDS));
        put.accept("validators_per_challenge", settings.get(Setting.CHALLENGE_VALIDATORS));
        put.accept("expiry_grace_rounds", settings.get(Setting.EXPIRY_GRACE_ROUNDS));
        return new Replies.StorageConfig(fields);
    }

    private static BigDecimal fraction(long millionths) {
        return BigDecimal.valueOf(millionths, 6).stripTrailingZeros();
    }
}
