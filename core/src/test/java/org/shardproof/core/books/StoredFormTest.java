package org.shardproof.core.books;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.core.io.Json;

/** Checkpoints hash the entries' JSON, so neither the name nor the place of a field may change within a format. */
class StoredFormTest {
    private static final String ALLOCATION = """
            {"auto_renew":false,"data_shards":0,"expired_in":0,"expiry":0,"id":"","moved_back":0,\
            "moved_to_challenge":0,"moved_to_validators":0,"owner_key":"","read_range":{"min":0,\
            "max":9223372036854775807},"size":0,"state":"active","stats":{"used_size":0,"num_of_writes":0,\
            "num_of_reads":0,"total_challenges":0,"num_open_challenges":0,"num_success_challenges":0,\
            "num_failed_challenges":0,"latest_closed_challenge":""},"tenancies":[{"audited_until":0,\
            "blobber_id":"","carried":0,"cools_until":0,"offer":0,"pool":0,"priced_at":0,"priced_until":0,\
            "primary":false,"read_price":0,"reserved":0,"slashed_for_loss":false,"stats":{"used_size":0,\
            "num_of_writes":0,"num_of_reads":0,"total_challenges":0,"num_open_challenges":0,\
            "num_success_challenges":0,"num_failed_challenges":0,"latest_closed_challenge":""},\
            "stored_since":0,"wagered_until":7,"wagers":[{"challenge_id":"c1","round":2,"validators":["v1"],\
            "amount":3}],"write_price":0}],"term":0,"write_pool":0,"write_range":{"min":0,\
            "max":9223372036854775807}}\
            """;
    private static final String PROVIDER = """
            {"allocated":0,"capacity":0,"delegate_wallet":"","disputes":[{"challenge_id":"c2","digest":"d",\
            "expires_in":4,"challenger_id":"w","fee":5}],"earned":0,"max_offer_seconds":2678400,\
            "max_stake":100000000000000000,"min_stake":100000000,"not_available":false,"num_delegates":10,\
            "offers":0,"read_price":0,"reward":0,"role":"blobber","service_charge":100000,\
            "slash_window_end":0,"slashed":0,"slashed_in_window":0,"stakes":[],"stats":{"used_size":0,\
            "num_of_writes":0,"num_of_reads":0,"total_challenges":0,"num_open_challenges":0,\
            "num_success_challenges":0,"num_failed_challenges":0,"latest_closed_challenge":""},\
            "unavailable":0,"vote_key":"","write_price":10000000000}\
            """;
    private static final String SETTINGS = """
            {"issued":0,"rules":{"format":0,"operator":"","open_admission":false,"challenge_rounds":0,\
            "grace_rounds":0,"cooling_rounds":0,"rebuild_percent":0}}\
            """;
    private static final String WALLET = """
            {"balance":0,"nonce":0,"read_pool":0}\
            """;

    static Stream<BookPage.Line> format1() {
        return Stream.of(
                new BookPage.Line("a1", ALLOCATION),
                new BookPage.Line("p1", PROVIDER),
                new BookPage.Line("c", SETTINGS),
                new BookPage.Line("w1", WALLET));
    }

    @ParameterizedTest
    @MethodSource("format1")
    void anEntryIsWrittenExactlyAsItWasStored(BookPage.Line stored) {
        assertThat(Json.text(EntryKind.ofKey(stored.key()).parse(stored.json())))
                .isEqualTo(stored.json());
    }
}
