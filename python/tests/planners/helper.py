def points(seen, speed):
    lane = seen.road.lanes[seen.ego.lane]
    places = [(0.2 * step, seen.ego.s_m + 0.2 * step * speed) for step in range(11)]
    return [(time_s, s_m, lane.centre_m(s_m), speed) for time_s, s_m in places]
