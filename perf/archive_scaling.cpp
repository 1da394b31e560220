// The published archive against a plain list and a flat AVX2 scan, and its cost and memory up to a million members.
#include <array>
#include <fstream>
#include <random>

#include <immintrin.h>
#include <malloc.h>
#include <unistd.h>

#include "bench_support.hpp"

namespace
{

using Values = std::vector<double>;

// Points of the plane where the objectives sum to 1, so that each is admitted: the hardest case for every contender.
template <size_t M> std::vector<std::array<double, M>> plane(size_t count, bool sorted = false)
{
    std::mt19937_64 random(M);
    std::exponential_distribution<double> exponential;
    std::vector<std::array<double, M>> points(count);
    for (auto &point : points) {
        double sum = 0;
        for (double &value : point) {
            sum += value = exponential(random);
        }
        for (double &value : point) {
            value /= sum;
        }
    }
    if (sorted) {
        std::sort(points.begin(), points.end());
    }
    return points;
}

template <size_t M> bool weakly(const std::array<double, M> &a, const std::array<double, M> &b)
{
    return std::equal(a.begin(), a.end(), b.begin(), std::less_equal<double>());
}

template <size_t M> void add_to_list(std::vector<std::array<double, M>> &list, const std::array<double, M> &point)
{
    if (std::none_of(list.begin(), list.end(), [&](const auto &member) { return weakly(member, point); })) {
        list.erase(std::remove_if(list.begin(), list.end(), [&](const auto &member) { return weakly(point, member); }),
                   list.end());
        list.push_back(point);
    }
}

// Both tests in one pass over columns. It only looks, and so does less than an insert must.
template <size_t M>
__attribute__((target("avx2"))) bool flat_scan(const std::array<Values, M> &columns, size_t count,
                                               const std::array<double, M> &point)
{
    __m256d any = _mm256_setzero_pd();
    for (size_t i = 0; i + 4 <= count; i += 4) {
        __m256d below = _mm256_castsi256_pd(_mm256_set1_epi8(-1)), above = below;
#pragma GCC unroll 10
        for (size_t d = 0; d < M; d++) {
            const __m256d values = _mm256_loadu_pd(&columns[d][i]), value = _mm256_set1_pd(point[d]);
            below = _mm256_and_pd(below, _mm256_cmp_pd(values, value, _CMP_LE_OQ));
            above = _mm256_and_pd(above, _mm256_cmp_pd(values, value, _CMP_GE_OQ));
        }
        any = _mm256_or_pd(any, _mm256_or_pd(below, above));
    }
    return _mm256_movemask_pd(any) != 0;
}

double resident_bytes()
{
    double size = 0, pages = 0;
    malloc_trim(0);
    std::ifstream("/proc/self/statm") >> size >> pages;
    return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

struct Cost {
    double nanoseconds, bytes;
};

// The time of each insert from `first` on, and the archive's bytes for each member at the end.
template <size_t M> Cost linked(const std::vector<std::array<double, M>> &points, size_t first)
{
    const double before = resident_bytes();
    hpcmopso_archive *archive;
    check(hpcmopso_archive_create(M, nullptr, &archive));
    check(hpcmopso_archive_add(archive, points[0].data(), first * M, nullptr));
    const double ms = milliseconds(
        [&] { check(hpcmopso_archive_add(archive, points[first].data(), (points.size() - first) * M, nullptr)); });
    const Cost cost = {1e6 * ms / static_cast<double>(points.size() - first),
                       (resident_bytes() - before) / static_cast<double>(points.size())};
    check(hpcmopso_archive_destroy(archive));
    return cost;
}

template <size_t M> void against_scans()
{
    constexpr size_t members = 24500, inserts = 1000;
    const auto points = plane<M>(members + inserts);
    std::array<Values, M> columns;
    for (size_t cell = 0; cell < points.size() * M; cell++) {
        columns[cell % M].push_back(points[cell / M][cell % M]);
    }
    Values ours, plain, flat;
    for (int round = 0; round < 5; round++) {
        std::vector<std::array<double, M>> list(points.begin(), points.begin() + members);
        size_t hits = 0;
        ours.push_back(linked(points, members).nanoseconds);
        plain.push_back(1e6 / inserts * milliseconds([&] {
                            std::for_each(points.begin() + members, points.end(),
                                          [&](const auto &p) { add_to_list(list, p); });
                        }));
        flat.push_back(1e6 / inserts * milliseconds([&] {
                           for (size_t i = members; i < points.size(); i++) {
                               hits += flat_scan(columns, i, points[i]);
                           }
                       }));
        if (hits != 0 || list.size() != points.size()) {
            std::exit(EXIT_FAILURE);
        }
    }
    std::printf("%2zu objectives, 25,000 members: %6.0f ns an insert, %5.0f times as fast as a plain list, %5.1f as a "
                "flat AVX2 scan\n",
                M, median(ours), median(plain) / median(ours), median(flat) / median(ours));
}

template <size_t M> void scaling(bool sorted)
{
    const auto small = plane<M>(100000, sorted), large = plane<M>(1000000, sorted);
    Values at_small, at_large;
    Cost cost = {};
    for (int round = 0; round < 5; round++) {
        at_small.push_back(linked(small, small.size() / 2).nanoseconds);
        cost = linked(large, large.size() / 2);
        at_large.push_back(cost.nanoseconds);
    }
    std::printf("%zu objectives, %s arrival: %4.0f ns an insert up to 100,000, %4.0f up to 1,000,000 (%.2f times); "
                "memory %.2f times the raw data\n",
                M, sorted ? "sorted" : "random", median(at_small), median(at_large),
                median(at_large) / median(at_small), cost.bytes / (M * sizeof(double)));
}

} // namespace

int main()
{
    against_scans<2>();
    against_scans<3>();
    against_scans<5>();
    against_scans<10>();
    for (const bool sorted : {false, true}) {
        scaling<2>(sorted);
        scaling<3>(sorted);
        scaling<5>(sorted);
    }
}
