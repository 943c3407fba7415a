package org.shardproof.core.books;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.core.Refusals.assertRefused;
import static org.shardproof.core.books.Coins.CREDIT;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;

class StakesTest {
    private final MemoryBooks net = new MemoryBooks(2);
    private final Wallet blobber = net.node(Role.BLOBBER, 10 * CREDIT);
    private final Wallet delegate = net.funded(1000 * CREDIT);
    private final Input lock = new Input.StakePoolLock(3, new NodeId(blobber.id()));
    private final Input unlock = new Input.StakePoolUnlock(3, new NodeId(blobber.id()));

    private void allocate(int gibibytes) {
        net.open(
                delegate,
                Input.NewAllocation.of(new Layout(1, 1), gibibytes * MemoryBooks.GIB, List.of(), true),
                0,
                List.of(blobber, net.node(Role.BLOBBER, 100 * CREDIT)));
    }

    @Test
    void oneWalletsStakeStaysWithinTheLimits() {
        net.set(blobber, "{'stake_pool_settings': {'min_stake': 50, 'max_stake': 100}}");

        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.call(delegate, lock, 49));
        net.call(delegate, lock, 50);
        net.call(delegate, lock, 1);
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.call(delegate, lock, 50));
        net.call(delegate, lock, 49);

        assertThat(net.call(delegate, unlock, 0)).isEqualTo("{\"amount\":100}");
        assertThat(net.balance(delegate)).isEqualTo(1000 * CREDIT);
        assertRefused(ErrorCode.NOT_FOUND, () -> net.call(delegate, unlock, 0));
    }

    @Test
    void aFullPoolTakesMoreFromItsDelegatesButNoNewOne() {
        net.set(blobber, "{'stake_pool_settings': {'num_delegates': 1}}");

        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> net.call(delegate, lock, CREDIT));
        net.call(net.operator, lock, CREDIT);

        assertThat(net.provider(blobber).totalStake()).isEqualTo(11 * CREDIT);
    }

    @Test
    void theStakeMustBackEveryOffer() {
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> allocate(11));
        net.call(delegate, lock, 5 * CREDIT);
        allocate(11);

        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(delegate, unlock, 0));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.set(blobber, "{'terms': {'write_price': 20000000000}}"));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.set(blobber, "{'capacity': 10737418240}"));
        net.call(net.operator, lock, CREDIT);
        net.call(delegate, unlock, 0);

        assertThat(net.provider(blobber).totalStake()).isEqualTo(11 * CREDIT);
    }

    @Test
    void onlyTheDelegateWalletChangesSettingsAndItCanHandThemOn() {
        Input close = new Input.UpdateBlobberSettings(
                new NodeId(blobber.id()), Json.parse("{\"not_available\": true}", NodeSettings.class));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(blobber, close, 0));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(delegate, close, 0));

        net.set(blobber, "{'stake_pool_settings': {'delegate_wallet': '" + delegate.id() + "'}}");

        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(net.operator, close, 0));
        net.call(delegate, close, 0);
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> allocate(1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{'capacity': 1}|capacity",
                "{'capacity': 9223372036854775807}|capacity",
                "{'terms': {'read_price': -1}}|read price",
                "{'terms': {'write_price': 0}}|write price",
                "{'terms': {'write_price': 70000000001}}|write price",
                "{'terms': {'max_offer_seconds': 59}}|offer duration",
                "{'stake_pool_settings': {'min_stake': 5, 'max_stake': 4}}|minimum stake",
                "{'stake_pool_settings': {'num_delegates': 201}}|number of delegates",
                "{'stake_pool_settings': {'service_charge': 1.01}}|service charge",
                "{'stake_pool_settings': {'service_charge': 'NaN'}}|service charge",
                "{'stake_pool_settings': {'delegate_wallet': 'me'}}|delegate_wallet",
                "{'is_restricted': true}|restricted"
            })
    void aBadSettingIsRefusedByName(String settings, String named) {
        assertThatThrownBy(() -> net.set(blobber, settings))
                .isInstanceOf(ShardproofException.class)
                .hasMessageContaining(named);
    }

    @Test
    void amountsAreReadExactlyOrNotAtAll() {
        assertThat(Stream.of(" 12.5 ", ".0000000001", "3.", "900000000").map(Coins::parse))
                .containsExactly(125_000_000_000L, 1L, 3 * CREDIT, Coins.SUPPLY);
        assertThat(Stream.of(125_000_000_000L, 1L, 0L, 100 * CREDIT).map(Coins::text))
                .containsExactly("12.5", "0.0000000001", "0", "100");
        Stream.of("", ".", "-1", "1,5", "1e3", "0.00000000001", "900000000.1")
                .forEach(typed -> assertRefused(ErrorCode.INVALID_PARAMETERS, () -> Coins.parse(typed)));
    }
}
