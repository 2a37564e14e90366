"""The gravity rule: a box's centre lies in the hull of the solid columns below it."""

from vrpopt.jit import kernel
from vrpopt.packing.fast.state import Bay, Block


@kernel
def find_columns(bay: Bay, block: Block) -> None:
    """Give the next block its patches. Any that find no room are left out, which is safe."""
    patches, count = bay.patches, bay.control.blocks
    block.first_patch = end = bay.blocks[count - 1].end_patch if count else 0
    if block.z == 0 and end < len(patches):
        whole = patches[end]
        whole.x, whole.y, whole.x_end, whole.y_end = block.x, block.y, block.x_end, block.y_end
        end += 1
    for number in range(count):
        lower = bay.blocks[number]
        for at in range(lower.first_patch, lower.end_patch if lower.z_end == block.z else 0):
            if end < len(patches):
                column, part = patches[at], patches[end]
                part.x, part.x_end = max(column.x, block.x), min(column.x_end, block.x_end)
                part.y, part.y_end = max(column.y, block.y), min(column.y_end, block.y_end)
                end += part.x < part.x_end and part.y < part.y_end
    block.end_patch = end


@kernel
def is_balanced(bay: Bay, block: Block) -> bool:
    """Whether the rays from the centre to the patches' corners span half a turn or more."""
    right_x = right_y = left_x = left_y = 0
    for corner in range(4 * block.first_patch, 4 * block.end_patch):
        patch = bay.patches[corner // 4]
        x = 2 * (patch.x_end if corner & 1 else patch.x) - block.x - block.x_end
        y = 2 * (patch.y_end if corner & 2 else patch.y) - block.y - block.y_end
        if corner == 4 * block.first_patch:
            right_x, right_y, left_x, left_y = x, y, x, y
        past_right, short_of_left = right_x * y - right_y * x, x * left_y - y * left_x
        opposite = past_right == 0 == short_of_left and right_x * x + right_y * y <= 0
        if past_right > 0 > short_of_left:
            left_x, left_y = x, y
        elif short_of_left > 0 > past_right:
            right_x, right_y = x, y
        elif past_right < 0 or short_of_left < 0 or opposite:
            return True
    return False
