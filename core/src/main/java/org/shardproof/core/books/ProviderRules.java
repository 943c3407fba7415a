package org.shardproof.core.books;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.node.Stake;
import org.shardproof.core.ledger.transaction.Input;

/** Admission, settings and stakes. */
public final class ProviderRules {
    public static final long MIN_WRITE_PRICE = Coins.CREDIT / 1000;
    public static final long MAX_PRICE = 7 * Coins.CREDIT;
    public static final long MIN_CAPACITY = 1 << 20;
    public static final long MAX_CAPACITY = 1L << 53;
    public static final int MAX_DELEGATES = 200;

    /** A validator with less is given no challenge. */
    public static final long MIN_VALIDATOR_STAKE = Coins.CREDIT / 100;

    private static final long MIN_OFFER_SECONDS = 60;

    private final Books books;

    public ProviderRules(Books books) {
        this.books = books;
    }

    public boolean isAdmitted(NodeId id, Role role) {
        return books.find(Admission.class, id.hex())
                .filter(admission -> admission.role == role)
                .isPresent();
    }

    /** Whether the key has ever been admitted or expelled. */
    public boolean isAdmittedOrExpelled(NodeId id) {
        return books.find(Admission.class, id.hex()).isPresent();
    }

    public boolean canValidate(NodeId id) {
        return isAdmitted(id, Role.VALIDATOR) && books.provider(id).totalStake() >= MIN_VALIDATOR_STAKE;
    }

    /** Empty unless the validator can sit on a committee. */
    public Optional<String> voteKey(NodeId id) {
        return Optional.of(id)
                .filter(this::canValidate)
                .map(found -> books.provider(id).voteKey)
                .filter(key -> !key.isEmpty());
    }

    public void checkMayRegister(NodeId id, Role role) {
        ShardproofException.require(
                isAdmitted(id, role) || (books.rules().openAdmission() && !isAdmittedOrExpelled(id)),
                ErrorCode.NOT_ADMITTED,
                "the operator has not admitted this " + role.wire() + "; that takes 'shardproof node admit " + id
                        + " --role " + role.wire() + "'");
    }

    /** The ledger itself admits the nodes that its operator has configured beside it. */
    void admit(String senderId, boolean byLedger, Input.AdmitNode node) {
        ShardproofException.require(
                byLedger || senderId.equals(books.rules().operator()),
                ErrorCode.INVALID_OPERATION,
                "only the operator can admit and expel nodes");
        check(Hashes.isHash(node.id().hex()), "a node's id is 64 lower-case hex digits");
        check(node.role() != Role.LEDGER, "a node is admitted as a blobber or a validator");
        books.find(ProviderAccount.class, node.id().hex())
                .ifPresent(known -> check(
                        node.role() == null || node.role() == known.role,
                        "the node is registered as a " + known.role.wire()));
        setAdmission(node.id(), node.role());
    }

    void register(NodeId id, Role role, Input.Registration registration) {
        checkMayRegister(id, role);
        Optional<ProviderAccount> known = books.find(ProviderAccount.class, id.hex());
        // The holder of an adopted slot has an account before it registers, but no delegate wallet.
        ShardproofException.require(
                known.map(account -> account.role == role && account.delegateWallet.isEmpty())
                        .orElse(true),
                ErrorCode.INVALID_OPERATION,
                "a node with this id is registered already");
        ProviderAccount provider = known.orElseGet(ProviderAccount::new);
        provider.role = role;
        apply(id, provider, registration.settings());
        if (registration instanceof Input.AddValidator validator && validator.voteKey() != null) {
            ShardproofException.require(
                    validator.voteKey().holdsFor(id),
                    ErrorCode.INVALID_SIGNATURE,
                    "the vote key lacks a proof of possession for this node");
            provider.voteKey = validator.voteKey().key();
        }
        setAdmission(id, role);
        books.put(id.hex(), provider);
    }

    /** Its slots have moved on by now, so what it forfeits goes to the operator. */
    void remove(Input.RemoveNode removal) {
        ProviderAccount blobber = require(removal.id(), Role.BLOBBER);
        check(removal.forfeitPercent() >= 0 && removal.forfeitPercent() <= 100, "a forfeit is 0 to 100 per cent");
        books.account(books.rules().operator()).balance +=
                blobber.slash(Payments.share(blobber.totalStake(), removal.forfeitPercent(), 100));
        setAdmission(removal.id(), null);
    }

    void update(String senderId, Role role, NodeId id, NodeSettings change) {
        ProviderAccount provider = require(id, role);
        ShardproofException.require(
                provider.delegateWallet.equals(senderId),
                ErrorCode.INVALID_OPERATION,
                "only the delegate wallet can change a node's settings");
        long oldPrice = provider.writePrice;
        long oldCapacity = provider.capacity;
        apply(id, provider, change);
        check(
                provider.capacity >= Math.min(oldCapacity, provider.allocated),
                "the capacity cannot go below the " + provider.allocated + " bytes that are allocated");
        check(
                provider.writePrice <= oldPrice
                        || Payments.offer(provider.allocated, provider.writePrice) <= provider.totalStake(),
                "at that price the stake would not cover what is allocated");
    }

    void stake(String senderId, Input.StakeCall pool, long amount) {
        ProviderAccount provider = require(pool.providerId(), pool.role());
        Stake before = provider.stakeOf(senderId);
        check(amount > 0, "the amount must be above 0");
        Stake after = before.plus(books.account(senderId).debit(amount), 0);
        check(
                after.balance() >= provider.minStake && after.balance() <= provider.maxStake,
                "this node takes " + Coins.text(provider.minStake) + " to " + Coins.credits(provider.maxStake)
                        + " from one wallet");
        ShardproofException.require(
                provider.stakes.contains(before) || provider.stakes.size() < provider.numDelegates,
                ErrorCode.LIMIT_EXCEEDED,
                "this node takes no more than " + provider.numDelegates + " delegates");
        provider.setStake(after);
    }

    /** Returns the whole stake, with its reward. */
    long unstake(String senderId, Input.StakeCall pool) {
        ProviderAccount provider = require(pool.providerId(), pool.role());
        // A price that has been raised reaches the offers later.
        long offers = Math.max(provider.offers, Payments.offer(provider.allocated, provider.writePrice));
        Stake stake = provider.stakeOf(senderId);
        ShardproofException.require(
                provider.stakes.contains(stake), ErrorCode.NOT_FOUND, "this wallet has no stake in the node");
        ShardproofException.require(
                stake.balance() == 0 || provider.totalStake() - stake.balance() >= offers,
                ErrorCode.INVALID_OPERATION,
                "the rest of the stake would not cover the node's offers of " + Coins.credits(offers));
        provider.setStake(new Stake(senderId, 0, 0));
        books.account(senderId).balance += stake.balance() + stake.reward();
        return stake.balance() + stake.reward();
    }

    long collect(String senderId, Input.StakeCall pool) {
        ProviderAccount provider = require(pool.providerId(), pool.role());
        Stake stake = provider.stakeOf(senderId);
        boolean owns = provider.delegateWallet.equals(senderId);
        ShardproofException.require(
                owns || provider.stakes.contains(stake), ErrorCode.NOT_FOUND, "this wallet has no stake in the node");
        long own = owns ? provider.reward : 0;
        provider.reward -= own;
        provider.setStake(stake.plus(0, -stake.reward()));
        books.account(senderId).balance += own + stake.reward();
        return own + stake.reward();
    }

    private void setAdmission(NodeId id, @Nullable Role role) {
        Admission admission = new Admission();
        admission.role = role;
        books.put(id.hex(), admission);
    }

    private ProviderAccount require(NodeId id, Role role) {
        ProviderAccount provider = books.provider(id);
        ShardproofException.require(
                provider.role == role, ErrorCode.INVALID_OPERATION, "the node is not a " + role.wire());
        return provider;
    }

    private static void apply(NodeId id, ProviderAccount provider, NodeSettings change) {
        NodeSettings.StakePool pool = requireNonNullElse(change.stakePoolSettings(), NodeSettings.StakePool.UNCHANGED);
        provider.delegateWallet = pool.delegateWallet().isEmpty() ? provider.delegateWallet : pool.delegateWallet();
        provider.minStake = requireNonNullElse(pool.minStake(), provider.minStake);
        provider.maxStake = requireNonNullElse(pool.maxStake(), provider.maxStake);
        provider.numDelegates = requireNonNullElse(pool.numDelegates(), provider.numDelegates);
        Double charge = pool.serviceCharge();
        if (charge != null) {
            check(charge >= 0 && charge <= 1, "the service charge is from 0 to 1");
            provider.serviceCharge = Math.round(charge * Payments.WHOLE);
        }
        check(
                Hashes.isHash(provider.delegateWallet) && !provider.delegateWallet.equals(id.hex()),
                "delegate_wallet must be the id of a wallet other than the node's");
        check(
                provider.minStake > 0 && provider.minStake <= provider.maxStake,
                "the minimum stake is above 0, and not above the maximum");
        check(
                provider.numDelegates >= 1 && provider.numDelegates <= MAX_DELEGATES,
                "the number of delegates is from 1 to " + MAX_DELEGATES);
        check(!change.isRestricted(), "restricted blobbers are not supported");
        if (provider.role == Role.BLOBBER) {
            applyOffer(provider, change);
        } else {
            check(
                    change.terms() == null && change.capacity() == null && change.notAvailable() == null,
                    "a validator has no prices, capacity or availability");
        }
    }

    private static void applyOffer(ProviderAccount provider, NodeSettings change) {
        NodeSettings.Terms terms = requireNonNullElse(change.terms(), NodeSettings.Terms.UNCHANGED);
        provider.readPrice = requireNonNullElse(terms.readPrice(), provider.readPrice);
        provider.writePrice = requireNonNullElse(terms.writePrice(), provider.writePrice);
        provider.maxOfferSeconds = requireNonNullElse(terms.maxOfferSeconds(), provider.maxOfferSeconds);
        provider.capacity = requireNonNullElse(change.capacity(), provider.capacity);
        provider.notAvailable = requireNonNullElse(change.notAvailable(), provider.notAvailable);
        check(
                provider.readPrice >= 0 && provider.readPrice <= MAX_PRICE,
                "the read price is from 0 to " + Coins.credits(MAX_PRICE));
        check(
                provider.writePrice >= MIN_WRITE_PRICE && provider.writePrice <= MAX_PRICE,
                "the write price is from " + Coins.text(MIN_WRITE_PRICE) + " to " + Coins.credits(MAX_PRICE));
        check(
                provider.maxOfferSeconds >= MIN_OFFER_SECONDS
                        && provider.maxOfferSeconds <= AllocationRules.MAX_TERM_SECONDS,
                "the offer duration is from 1 minute to 10 years");
        check(
                provider.capacity >= MIN_CAPACITY && provider.capacity <= MAX_CAPACITY,
                "the capacity is from 1 MiB to 8 PiB");
    }

    private static void check(boolean condition, String rule) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, rule);
    }
}
